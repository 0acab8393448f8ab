// Content-Digest, RFC 9530. It is over the bytes as they were sent, before any decompression.
import { bytesEqual, hash, toBase64 } from '@peac/crypto';
import { attempt, PeacError, type Result } from '@peac/kernel';
import { rawBody } from '@peac/protocol';
import { readDictionary } from './parse.js';

const HASHES = { 'sha-256': 'sha256', 'sha-512': 'sha512' } as const;
type Body = string | Uint8Array | ArrayBuffer;

/** The value of `Content-Digest` for a body. */
export function createContentDigest(body: Body, algorithm: keyof typeof HASHES = 'sha-256'): string {
  return `${algorithm}=:${toBase64(hash(HASHES[algorithm], rawBody(body)))}:`;
}

/** Checks a body against `Content-Digest`. Each digest by SHA-256 or SHA-512 must match, and there must be one. */
export function verifyContentDigest(
  body: Body,
  header: string | null | undefined,
): Result<{ algorithms: string[] }> {
  return attempt(() => {
    const bytes = rawBody(body);
    const digests = readDictionary('Content-Digest', header?.trim() ?? '');
    const checked = Object.entries(HASHES).filter(([name]) => digests.has(name));
    if (checked.length === 0) {
      throw new PeacError(
        'E_SIGNATURE_ALGORITHM_UNSUPPORTED',
        'Content-Digest has neither sha-256 nor sha-512.',
      );
    }
    for (const [name, algorithm] of checked) {
      const stated = digests.get(name)?.[0];
      if (stated instanceof ArrayBuffer && bytesEqual(new Uint8Array(stated), hash(algorithm, bytes)))
        continue;
      throw new PeacError(
        'E_DIGEST_MISMATCH',
        'The body does not match Content-Digest. It was changed, or parsed and written again.',
      );
    }
    return { algorithms: checked.map(([name]) => name) };
  });
}
