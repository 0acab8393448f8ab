import { bytesEqual, loadKey, type Signer } from '@peac/crypto';
import { PeacError, readEnv } from '@peac/kernel';
import type { SigningOptions } from './types.js';

// Importing a key costs several signatures, so a raw key or one from the environment is imported once.
const rawKeys = new WeakMap<Uint8Array, { seed: Uint8Array; kid: string; key: Promise<Signer> }>();
let envKey: { text: string; key: Promise<Signer> } | undefined;

function fromRaw(seed: Uint8Array, kid: string | undefined): Promise<Signer> {
  if (!(seed instanceof Uint8Array) || seed.length !== 32 || kid === undefined) {
    throw new PeacError('E_INVALID_KEY', 'privateKey must be 32 raw bytes, and needs a kid beside it.');
  }
  let cached = rawKeys.get(seed);
  if (cached?.kid !== kid || !bytesEqual(cached.seed, seed)) {
    cached = { seed: Uint8Array.from(seed), kid, key: loadKey(seed, { kid }) };
    rawKeys.set(seed, cached);
  }
  return cached.key;
}

export function resolveSigner({ signingKey, privateKey, kid }: SigningOptions): Signer | Promise<Signer> {
  if (signingKey && (privateKey || (kid !== undefined && kid !== signingKey.kid))) {
    throw new PeacError(
      'E_INVALID_CONFIG',
      'signingKey has its own key and kid. Leave out privateKey and kid.',
    );
  }
  if (signingKey) return signingKey;
  if (privateKey) return fromRaw(privateKey, kid);
  const text = readEnv('PEAC_SIGNING_KEY_JSON');
  if (!text)
    throw new PeacError(
      'E_KEY_NOT_FOUND',
      'No key was given. Pass signingKey, or set PEAC_SIGNING_KEY_JSON.',
    );
  if (kid !== undefined) return loadKey(text, { kid });
  if (envKey?.text !== text) envKey = { text, key: loadKey(text) };
  return envKey.key;
}
