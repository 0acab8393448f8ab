export interface Decoder {
  write(chunk: Uint8Array): Promise<void>;
  end(): Promise<void>;
}

/** Undefined for a content encoding that this runtime does not know. */
export function createDecoder(encoding: string, onDecoded: (chunk: Uint8Array) => void): Decoder | undefined {
  let stream: DecompressionStream;
  try {
    stream = new DecompressionStream((encoding === 'br' ? 'brotli' : encoding) as 'gzip');
  } catch {
    return undefined;
  }
  const writer = stream.writable.getWriter();
  const drained = stream.readable.pipeTo(new WritableStream({ write: onDecoded }));
  drained.catch(() => {});
  return {
    write: (chunk) => writer.write(chunk as Uint8Array<ArrayBuffer>),
    end: () => writer.close().then(() => drained),
  };
}
