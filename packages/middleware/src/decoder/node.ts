import { finished } from 'node:stream/promises';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import type { Decoder } from './portable.js';

/** Node 20's DecompressionStream has no Brotli, which Express's compression prefers. */
export function createDecoder(encoding: string, onDecoded: (chunk: Uint8Array) => void): Decoder | undefined {
  if (!['br', 'gzip', 'x-gzip', 'deflate'].includes(encoding)) return undefined;
  const stream = (encoding === 'br' ? createBrotliDecompress() : createUnzip()).on('data', onDecoded);
  const drained = finished(stream);
  // zlib does not call back the write that it fails on, so the end of the stream releases that write too.
  let release = (): void => {};
  drained.then(
    () => release(),
    () => release(),
  );
  return {
    write: (chunk) =>
      new Promise((resolve) => {
        release = resolve;
        stream.write(chunk, () => resolve());
      }),
    end() {
      stream.end();
      return drained;
    },
  };
}
