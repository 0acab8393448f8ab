export const BACKEND_NAMES = ['sodium', 'node', 'webcrypto', 'noble'] as const;
export type BackendName = (typeof BACKEND_NAMES)[number];

export type Awaitable<T> = T | Promise<T>;

export interface PrivateKeyHandle {
  readonly publicKey: Uint8Array;
  sign(message: Uint8Array): Awaitable<Uint8Array>;
}

/** Checks the cofactorless equation of RFC 8032, 5.1.7. The encodings have been checked before. */
export type VerifyFunction = (message: Uint8Array, signature: Uint8Array) => Awaitable<boolean>;

/** One implementation of Ed25519. Importing is the slow part, so callers keep what it returns. */
export interface Backend {
  importPrivate(seed: Uint8Array): Awaitable<PrivateKeyHandle>;
  importPublic(publicKey: Uint8Array): Awaitable<VerifyFunction>;
}

// RFC 8410, 7: the DER that precedes the 32-byte seed in a PKCS #8 Ed25519 key.
const PKCS8_PREFIX = [48, 46, 2, 1, 0, 48, 5, 6, 3, 43, 101, 112, 4, 34, 4, 32];

/** PKCS #8 is the one form in which node:crypto and WebCrypto import a seed without its public key. */
export const toPkcs8 = (seed: Uint8Array): Uint8Array<ArrayBuffer> => Uint8Array.of(...PKCS8_PREFIX, ...seed);
