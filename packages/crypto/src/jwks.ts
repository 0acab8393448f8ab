import { isObject, LIMITS, PeacError, quote, withoutUndefined } from '@peac/kernel';
import { isBase64url, toBase64url, toBytes } from './encoding.js';
import type { Signer } from './signer.js';

/** A JSON Web Key. Only Ed25519 keys are used; a set may hold others beside them. */
export interface Jwk {
  kty?: string;
  crv?: string;
  x?: string;
  /** The private seed. Never published. */
  d?: string;
  kid?: string;
  alg?: string;
  use?: string;
  key_ops?: string[];
  /** When present, the key vouches for this issuer only. */
  iss?: string;
}

export interface PublicJwk {
  kty: 'OKP';
  crv: 'Ed25519';
  x: string;
  kid?: string;
  alg: 'EdDSA';
  use: 'sig';
  iss?: string;
}

/** A key whose receipts are refused, whatever their date: whoever holds it can backdate them. */
export interface RevokedKey {
  kid: string;
  /** RFC 3339. */
  revoked_at?: string;
  reason?: string;
}

export interface Jwks<Key extends Jwk = Jwk> {
  keys: Key[];
  revoked_keys?: RevokedKey[];
}

/** Keys to verify with: a JWKS, a JWK, 32 raw bytes, a signing key, or a list of these. */
export type KeySource = Jwks | Jwk | Uint8Array | Signer | readonly KeySource[];

export function isKid(kid: unknown): kid is string {
  // A UTF-16 unit is at most three bytes, so a short kid need not be encoded to be measured.
  if (typeof kid !== 'string' || kid === '') return false;
  return kid.length * 3 <= LIMITS.kidBytes || toBytes(kid).length <= LIMITS.kidBytes;
}

export const isKeyBytes = (text: unknown): text is string =>
  typeof text === 'string' && text.length === 43 && isBase64url(text);

/** Whether a JWK is an Ed25519 key meant for signatures. Libraries disagree on its `alg` (RFC 9864). */
export function isEd25519(jwk: Jwk): boolean {
  const { kty, crv, alg, use, key_ops: operations } = jwk;
  return (
    kty === 'OKP' &&
    crv === 'Ed25519' &&
    (alg === undefined || alg === 'EdDSA' || alg === 'Ed25519') &&
    (use === undefined || use === 'sig') &&
    (operations === undefined ||
      (Array.isArray(operations) && (operations.includes('verify') || operations.includes('sign'))))
  );
}

function rawJwk(bytes: unknown, kid?: string): Jwk {
  if (bytes instanceof Uint8Array && bytes.length === 32) {
    return { kty: 'OKP', crv: 'Ed25519', x: toBase64url(bytes), kid };
  }
  throw new PeacError('E_INVALID_KEY', 'A raw public key, or the publicKey of a signer, must be 32 bytes.');
}

function collect(source: unknown, into: Required<Jwks>): Required<Jwks> {
  if (Array.isArray(source)) {
    for (const item of source) collect(item, into);
  } else if (source instanceof Uint8Array) {
    into.keys.push(rawJwk(source));
  } else if (isObject(source) && Array.isArray(source.keys)) {
    const { revoked_keys: revoked = [] } = source;
    // A revocation that cannot be read must not be taken for none.
    if (!Array.isArray(revoked) || !revoked.every((entry) => isObject(entry) && isKid(entry.kid))) {
      throw new PeacError('E_INVALID_KEY', 'revoked_keys must be a list of objects, each with a kid.');
    }
    for (const key of source.keys) if (isObject(key)) into.keys.push(key);
    for (const entry of revoked) into.revoked_keys.push(entry);
  } else if (isObject(source) && typeof source.sign === 'function') {
    into.keys.push(rawJwk(source.publicKey, source.kid as string));
  } else if (isObject(source) && typeof source.kty === 'string') {
    into.keys.push(source);
  } else {
    const advice = typeof source === 'string' ? ' Read text with loadJwks first.' : '';
    throw new PeacError('E_INVALID_KEY', `Keys must be a JWKS, a JWK or 32 raw bytes.${advice}`);
  }
  return into;
}

function checkedX({ x, kid }: Jwk): string {
  if (isKeyBytes(x)) return x;
  throw new PeacError(
    'E_INVALID_KEY',
    `The x of key ${quote(kid ?? '')} is not 32 bytes of unpadded base64url.`,
  );
}

/** One key set from any keys: the public members of the Ed25519 keys, once each, and the revocations. */
export function toJwks(...sources: KeySource[]): Jwks<PublicJwk> {
  const all = collect(sources, { keys: [], revoked_keys: [] });
  const keys = all.keys.filter(isEd25519).map((jwk) => {
    const { kid, iss } = jwk;
    return withoutUndefined<PublicJwk>({
      kty: 'OKP',
      crv: 'Ed25519',
      x: checkedX(jwk),
      kid,
      alg: 'EdDSA',
      use: 'sig',
      iss,
    });
  });
  const revoked = all.revoked_keys.map(({ kid, revoked_at, reason }) =>
    withoutUndefined({ kid, revoked_at, reason }),
  );
  return { keys: distinct(keys), ...(revoked.length > 0 && { revoked_keys: distinct(revoked) }) };
}

const distinct = <T>(items: T[]): T[] => [
  ...new Map(items.map((item) => [JSON.stringify(item), item])).values(),
];

const withoutFinalSlash = (issuer: unknown): unknown =>
  typeof issuer === 'string' ? issuer.replace(/\/$/, '') : issuer;

/**
 * The public keys (as base64url) that may have signed under `kid`; never none. A key with no `kid` fits any.
 * A key with `iss` fits only that issuer, so leave `issuer` out only for signatures that name none.
 *
 * The source is read anew on each call, so a revocation added to it takes effect at once.
 */
export function findKeys(source: KeySource, kid: string, issuer?: string): string[] {
  const { keys, revoked_keys: revoked } = collect(source, { keys: [], revoked_keys: [] });
  const isRevoked = (id: string | undefined): boolean => revoked.some((entry) => entry.kid === id);
  const named = keys.filter((jwk) => (jwk.kid === kid || jwk.kid === undefined) && isEd25519(jwk));
  // The same key listed under a second kid, or under none, is still the revoked key.
  const hasRevokedTwin = (jwk: Jwk): boolean =>
    keys.some((other) => other.x === jwk.x && isRevoked(other.kid));
  if (revoked.length > 0 && (isRevoked(kid) || named.some(hasRevokedTwin))) {
    throw new PeacError(
      'E_KEY_REVOKED',
      `Key ${quote(kid)} is revoked, so nothing signed with it is accepted.`,
    );
  }
  const fitting = named.filter(
    ({ iss }) =>
      iss === undefined || issuer === undefined || withoutFinalSlash(iss) === withoutFinalSlash(issuer),
  );
  if (fitting.length > 0) return fitting.map(checkedX);
  throw new PeacError(
    'E_KEY_NOT_FOUND',
    named.length > 0
      ? `Key ${quote(kid)} does not vouch for the issuer ${quote(issuer)}.`
      : `None of the keys is an Ed25519 signing key with kid ${quote(kid)}. Get the issuer's current key set.`,
  );
}
