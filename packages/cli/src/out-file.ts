import { randomUUID } from 'node:crypto';
import { rename, rm, stat, writeFile } from 'node:fs/promises';
import { PeacError } from '@peac/kernel';
import { nameOf } from './input.js';
import { write } from './output.js';

/** Writes a result whole or not at all, and never over one of the files that it was made from. `-` is standard output. */
export async function writeResult(
  path: string,
  content: string | Uint8Array | AsyncIterable<string>,
  inputs: (string | undefined)[],
): Promise<void> {
  if (path === '-') {
    for await (const part of typeof content === 'string' || content instanceof Uint8Array
      ? [content]
      : content)
      await write(part);
    return;
  }
  const [target, ...sources] = await Promise.all(
    [path, ...inputs].map((each = '') => stat(each, { bigint: true }).catch(() => undefined)),
  );
  if (target && sources.some((source) => source?.dev === target.dev && source.ino === target.ino))
    throw new Error(`${nameOf(path)} is one of the inputs. Give --out another name.`);
  const partial = `${path}.${randomUUID()}.partial`;
  try {
    // A device or a pipe is written to, not replaced.
    if (target && !target.isFile()) return await writeFile(path, content);
    await writeFile(partial, content, { flag: 'wx', mode: target ? Number(target.mode) : undefined });
    await rename(partial, path);
  } catch (cause) {
    await rm(partial, { force: true }).catch(() => {});
    if (cause instanceof PeacError) throw cause;
    const { code, message } = cause as NodeJS.ErrnoException;
    throw new Error(
      `Cannot write ${nameOf(path)}: ${code === 'ENOENT' ? 'there is no such folder' : message.split(',')[0]}.`,
      { cause },
    );
  }
}
