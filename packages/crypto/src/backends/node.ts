import { Buffer } from 'node:buffer';
import { createPrivateKey, createPublicKey, sign, verify } from 'node:crypto';
import { createRequire } from 'node:module';
import { type Backend, type PrivateKeyHandle, toPkcs8, type VerifyFunction } from './types.js';

interface SyncBackend extends Backend {
  importPrivate(seed: Uint8Array): PrivateKeyHandle;
  importPublic(publicKey: Uint8Array): VerifyFunction;
}

export const nodeBackend: SyncBackend = {
  importPrivate(seed) {
    const key = createPrivateKey({ key: Buffer.from(toPkcs8(seed).buffer), format: 'der', type: 'pkcs8' });
    const spki = createPublicKey(key).export({ format: 'der', type: 'spki' });
    return { publicKey: Uint8Array.from(spki.subarray(-32)), sign: (message) => sign(null, message, key) };
  },
  importPublic(publicKey) {
    const x = Buffer.from(publicKey).toString('base64url');
    const key = createPublicKey({ key: { kty: 'OKP', crv: 'Ed25519', x }, format: 'jwk' });
    return (message, signature) => verify(null, message, key, signature);
  },
};

interface Sodium {
  crypto_sign_seed_keypair(publicKey: Uint8Array, secretKey: Uint8Array, seed: Uint8Array): void;
  crypto_sign_detached(signature: Uint8Array, message: Uint8Array, secretKey: Uint8Array): void;
  crypto_sign_verify_detached(signature: Uint8Array, message: Uint8Array, publicKey: Uint8Array): boolean;
}

/** libsodium, about twice as quick as OpenSSL at Ed25519. Undefined unless sodium-native is installed. */
export function loadSodiumBackend(): SyncBackend | undefined {
  let sodium: Sodium;
  try {
    sodium = createRequire(import.meta.url)('sodium-native');
  } catch {
    return undefined;
  }
  return {
    importPrivate(seed) {
      const publicKey = new Uint8Array(32);
      const secretKey = new Uint8Array(64);
      sodium.crypto_sign_seed_keypair(publicKey, secretKey, seed);
      return {
        publicKey,
        sign(message) {
          const signature = Buffer.allocUnsafe(64);
          sodium.crypto_sign_detached(signature, message, secretKey);
          return signature;
        },
      };
    },
    importPublic: (publicKey) => (message, signature) =>
      sodium.crypto_sign_verify_detached(signature, message, publicKey),
  };
}

// Loading the addon costs as much as several hundred signatures, which a short command never wins back.
const USES_BEFORE_SODIUM = 200;

/** node:crypto at first, and libsodium, if it is installed, once the process has shown that it is busy. */
export function createAutomaticBackend(): SyncBackend {
  let backend = nodeBackend;
  let uses = 0;
  /** Returns the getter of an imported key, which imports it again when the back end has changed. */
  function follow<Key>(importKey: () => Key): () => Key {
    let imported = { by: backend, key: importKey() };
    return () => {
      if (++uses === USES_BEFORE_SODIUM) backend = loadSodiumBackend() ?? backend;
      if (imported.by !== backend) imported = { by: backend, key: importKey() };
      return imported.key;
    };
  }
  return {
    importPrivate(seed) {
      const handle = follow(() => backend.importPrivate(seed));
      return { publicKey: handle().publicKey, sign: (message) => handle().sign(message) };
    },
    importPublic(publicKey) {
      const verifier = follow(() => backend.importPublic(publicKey));
      return (message, signature) => verifier()(message, signature);
    },
  };
}
