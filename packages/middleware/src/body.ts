import { createDigester, type Digest } from '@peac/crypto';

export const WHOLE = { alg: 'sha-256' } as const;

/** Cancels a body a moment from now. In Node 20, `Readable.toWeb` throws uncaught when canceled in the turn of a read. */
export function discard(body: { cancel(): Promise<void> }): void {
  setTimeout(() => body.cancel().catch(() => {}));
}

export function concat(chunks: readonly Uint8Array[]): Uint8Array {
  if (chunks.length === 1) return chunks[0] as Uint8Array;
  const bytes = new Uint8Array(chunks.reduce((size, { length }) => size + length, 0));
  let at = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, at);
    at += chunk.length;
  }
  return bytes;
}

/** A body's bytes if it ends within `maxBytes` and `waitMs`. Otherwise the same body again, from its start. */
export async function collect(
  body: ReadableStream<Uint8Array>,
  maxBytes: number,
  waitMs?: number,
): Promise<Uint8Array | ReadableStream<Uint8Array>> {
  const reader = body.getReader();
  const chunks: Uint8Array[] = [];
  let timer: ReturnType<typeof setTimeout> | undefined;
  const late = new Promise<undefined>((resolve) => {
    if (waitMs !== undefined) timer = setTimeout(() => resolve(undefined), waitMs);
  });
  let next = reader.read();
  try {
    for (let size = 0; size <= maxBytes; next = reader.read()) {
      const read = await Promise.race([next, late]);
      if (!read) break;
      if (read.done) return concat(chunks);
      chunks.push(read.value);
      size += read.value.length;
    }
  } finally {
    clearTimeout(timer);
  }
  // The read that is under way may fail before anyone pulls, and the pull is where that is reported.
  next.catch(() => {});
  let pending: typeof next | undefined = next;
  return new ReadableStream({
    start(controller) {
      for (const chunk of chunks.splice(0)) controller.enqueue(chunk);
    },
    async pull(controller) {
      const { done, value } = await (pending ?? reader.read());
      pending = undefined;
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel: (reason) => reader.cancel(reason),
  });
}

/** Passes a body on, hashing it. `digest` gives nothing until the last byte has passed. */
export function watchStream(body: ReadableStream<Uint8Array>): {
  body: ReadableStream<Uint8Array>;
  digest(): Digest | undefined;
} {
  const digester = createDigester(WHOLE);
  let whole: Digest | undefined;
  const watcher = new TransformStream<Uint8Array, Uint8Array>(
    {
      transform(chunk, controller) {
        digester.update(chunk);
        controller.enqueue(chunk);
      },
      flush() {
        whole = digester.digest();
      },
    },
    undefined,
    // So that a short body is hashed even if the handler never reads it.
    { highWaterMark: 65_536, size: ({ length }) => length },
  );
  return { body: body.pipeThrough(watcher), digest: () => whole };
}
