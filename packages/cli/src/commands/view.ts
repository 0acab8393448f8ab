import { basename } from 'node:path';
import { BUNDLE_LIMITS } from '@peac/bundle';
import type { EvidenceFile } from '@peac/viewer';
import type { Command } from 'commander';
import { nameOf, readBytes, readPublicKeys } from '../input.js';
import { jwksOption, nowOption } from '../options.js';
import { writeResult } from '../out-file.js';
import { print, printNote } from '../output.js';
import { createPage } from '../page.js';

async function run(
  paths: string[],
  { jwks, now, out }: { jwks?: string[]; now?: number; out: string },
): Promise<void> {
  const keys = jwks && (await readPublicKeys(jwks));
  const files: EvidenceFile[] = [];
  // The name only: the page is for other people, and the folder is none of their business.
  for (const path of paths)
    files.push({ name: basename(nameOf(path)), bytes: await readBytes(path, BUNDLE_LIMITS.bytes) });
  await writeResult(out, await createPage({ files, keys, now }), [...paths, ...(jwks ?? [])]);
  if (out !== '-')
    print(`Wrote ${nameOf(out)}. Open it in a browser: it checks the evidence there, with no network.`);
  if (files.length > 0 && !keys)
    printNote(
      'peac: warning: With no --jwks, the page cannot confirm who signed until its reader adds keys.',
    );
}

export function define(command: Command): void {
  command
    .argument('[files...]', 'bundles or receipts to embed; with none, the page is blank')
    .addOption(jwksOption())
    .addOption(nowOption())
    .requiredOption('--out <page>', 'the HTML file to write, or - for standard output')
    .action(run);
}
