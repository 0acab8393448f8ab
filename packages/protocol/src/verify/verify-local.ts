import { findKeys, type KeySource, parseJson } from '@peac/crypto';
import { decodeText, PeacError, readEnv } from '@peac/kernel';
import { runVerification } from './pipeline.js';
import type { VerifyLocalOptions, VerifyResult } from './types.js';

let parsedEnv: { text: string; keys: KeySource } | undefined;

function keysFromEnv(): KeySource {
  const name = readEnv('PEAC_JWKS_JSON') ? 'PEAC_JWKS_JSON' : 'PEAC_SIGNING_KEY_JSON';
  const text = readEnv(name);
  if (!text)
    throw new PeacError(
      'E_KEY_NOT_FOUND',
      "No keys were given. Pass the issuer's JWKS, or set PEAC_JWKS_JSON.",
    );
  try {
    if (parsedEnv?.text !== text) parsedEnv = { text, keys: parseJson(decodeText(text)) as KeySource };
    return parsedEnv.keys;
  } catch (error) {
    throw new PeacError('E_INVALID_KEY', `${name} is not a JWKS or a JWK. ${(error as Error).message}`);
  }
}

/**
 * Verifies a receipt of either wire against keys that you hold. It never uses the network and never throws.
 * With no keys, it reads `PEAC_JWKS_JSON`, else the public half of `PEAC_SIGNING_KEY_JSON`.
 *
 * @example
 * const result = await verifyLocal(jws, jwks, { issuer: 'https://api.example.com' });
 * if (!result.valid) console.error(result.code, result.message);
 */
export function verifyLocal(
  jws: string,
  keys?: KeySource,
  options?: VerifyLocalOptions,
): Promise<VerifyResult>;
export function verifyLocal(
  input: { jws: string; keys?: KeySource } & VerifyLocalOptions,
): Promise<VerifyResult>;
export function verifyLocal(
  input: string | ({ jws: string; keys?: KeySource } & VerifyLocalOptions),
  keys?: KeySource,
  options?: VerifyLocalOptions,
): Promise<VerifyResult> {
  const named = typeof input === 'object' && input?.jws !== undefined ? input : undefined;
  const source = named?.keys ?? keys;
  return runVerification(
    named ? named.jws : (input as string),
    named ? { ...options, ...named } : (options ?? {}),
    () => ({
      findKeys: (kid, issuer) => findKeys(source ?? keysFromEnv(), kid, issuer),
    }),
  );
}
