import { existsSync, linkSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generateKey, type Jwks, parseJson, type SigningKey, thumbprint, toJwks } from '@peac/crypto';
import { decodeText, isObject, LIMITS, PeacError, quote } from '@peac/kernel';
import { readSigningKey, readWith } from './input.js';

export const privatePath = (dir: string): string => join(dir, 'private.jwk');
export const jwksPath = (dir: string): string => join(dir, 'jwks.json');

const jsonText = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;
const refusal = (message: string): PeacError => new PeacError('E_INVALID_CONFIG', message);

/** A reader sees the old file or the new, never half of one. */
function replaceFile(path: string, value: unknown, mode: number): void {
  const temporary = `${path}.${process.pid}.tmp`;
  writeFileSync(temporary, jsonText(value), { mode, flag: 'wx', flush: true });
  renameSync(temporary, path);
}

/** The set is edited as it stands, so that keys of other kinds and members of the owner's own are kept. */
async function editKeySet<T>(dir: string, edit: (jwks: Jwks) => Promise<T>): Promise<T> {
  if (!existsSync(jwksPath(dir)))
    throw refusal(`There is no ${jwksPath(dir)}. Make keys with \`peac keygen --out ${dir}\`.`);
  const lock = join(dir, 'keys.lock');
  try {
    writeFileSync(lock, '', { flag: 'wx' });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    throw refusal(`Another command is changing these keys. If none is, delete ${lock}.`);
  }
  try {
    const jwks = await readWith(jwksPath(dir), (bytes) => {
      const value = parseJson(decodeText(bytes));
      if (!isObject(value) || !Array.isArray(value.keys))
        throw new PeacError('E_INVALID_KEY', 'This is not a JWKS.');
      toJwks(value as unknown as Jwks);
      return value as unknown as Jwks;
    });
    return await edit(jwks);
  } finally {
    rmSync(lock);
  }
}

export async function createKeyFolder(
  dir: string,
  options: { kid?: string; issuer?: string },
): Promise<SigningKey> {
  const taken = [privatePath(dir), jwksPath(dir)].find((path) => existsSync(path));
  if (taken)
    throw refusal(
      `${taken} exists, and is never overwritten. For a new key, run \`peac keys rotate --dir ${dir}\`.`,
    );
  const key = await generateKey({ kid: options.kid });
  mkdirSync(dir, { recursive: true });
  writeFileSync(privatePath(dir), jsonText(key.exportJwk()), { mode: 0o600, flag: 'wx', flush: true });
  writeFileSync(jwksPath(dir), jsonText(toJwks({ ...key.exportJwk(), iss: options.issuer })), {
    flag: 'wx',
    flush: true,
  });
  return key;
}

/** Makes a new key current. The old public key stays in the set, and the old private key is kept aside. */
export function rotateKey(
  dir: string,
  kid: string | undefined,
): Promise<{ key: SigningKey; retiredPath: string }> {
  return editKeySet(dir, async (jwks) => {
    const old = await readSigningKey(privatePath(dir));
    const key = await generateKey({ kid });
    if ([old, ...jwks.keys, ...(jwks.revoked_keys ?? [])].some((entry) => entry.kid === key.kid)) {
      throw refusal(
        `The kid ${quote(key.kid)} has been used. Receipts name their key by it, so choose a new one.`,
      );
    }
    if (jwks.keys.length >= LIMITS.jwksKeys) {
      throw refusal(
        `Verifiers refuse a set of more than ${LIMITS.jwksKeys} keys. Move the oldest from ${jwksPath(dir)} to an archive first.`,
      );
    }
    const iss = jwks.keys.find((entry) => entry.kid === old.kid)?.iss;
    const retiredPath = join(dir, `retired-${await thumbprint(old.exportJwk())}.jwk`);
    // In this order, a crash between any two steps loses no key, and nothing signs with an unpublished one.
    if (!existsSync(retiredPath)) linkSync(privatePath(dir), retiredPath);
    replaceFile(
      jwksPath(dir),
      { ...jwks, keys: [...toJwks({ ...key.exportJwk(), iss }).keys, ...jwks.keys] },
      0o644,
    );
    replaceFile(privatePath(dir), key.exportJwk(), 0o600);
    return { key, retiredPath };
  });
}

/** Lists a key as revoked, and drops it from `keys` for the sake of verifiers that know nothing of revocation. */
export function revokeKey(dir: string, kid: string, reason: string | undefined): Promise<void> {
  return editKeySet(dir, async (jwks) => {
    const { keys, revoked_keys: revoked = [] } = jwks;
    if (revoked.some((entry) => entry.kid === kid)) return;
    if (!keys.some((entry) => entry.kid === kid)) {
      throw refusal(
        `There is no key ${quote(kid)} in ${jwksPath(dir)}. It has ${keys.map((entry) => quote(entry.kid)).join(', ')}.`,
      );
    }
    const entry = { kid, revoked_at: new Date().toISOString(), reason };
    replaceFile(
      jwksPath(dir),
      { ...jwks, keys: keys.filter((key) => key.kid !== kid), revoked_keys: [...revoked, entry] },
      0o644,
    );
  });
}
