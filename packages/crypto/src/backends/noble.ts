import type { Backend } from './types.js';

// Loaded on first use: most runtimes have Ed25519 of their own and never need it.
async function load(): Promise<{
  ed: typeof import('@noble/ed25519');
  sha512(bytes: Uint8Array): Uint8Array;
}> {
  const [ed, { sha512 }] = await Promise.all([import('@noble/ed25519'), import('@noble/hashes/sha2.js')]);
  ed.hashes.sha512 ??= sha512;
  return { ed, sha512 };
}

const littleEndian = (bytes: Uint8Array): bigint =>
  bytes.reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n);

export const nobleBackend: Backend = {
  async importPrivate(seed) {
    const { ed } = await load();
    return { publicKey: ed.getPublicKey(seed), sign: (message) => ed.sign(message, seed) };
  },
  async importPublic(publicKey) {
    const { ed, sha512 } = await load();
    const A = ed.Point.fromBytes(publicKey);
    // noble's own `verify` multiplies by the cofactor, and so accepts signatures that the other back ends
    // refuse. This is RFC 8032, 5.1.7 without the cofactor: [S]B - [k]A must encode to R.
    return (message, signature) => {
      const R = signature.subarray(0, 32);
      const k = littleEndian(sha512(ed.etc.concatBytes(R, publicKey, message))) % ed.Point.CURVE().n;
      const sB = ed.Point.BASE.multiplyUnsafe(littleEndian(signature.subarray(32)));
      return sB
        .subtract(A.multiplyUnsafe(k))
        .toBytes()
        .every((byte, at) => byte === R[at]);
    };
  },
};
