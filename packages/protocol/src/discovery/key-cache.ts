import { findKeys, type Jwks } from '@peac/crypto';
import { PeacError, quote } from '@peac/kernel';
import { createDocumentCache } from './document-cache.js';
import type { NetworkOptions } from './guarded-fetch.js';
import { fetchIssuerKeys } from './issuer-keys.js';

const COOLDOWN_SECONDS = 30;
const keySets = createDocumentCache(fetchIssuerKeys, COOLDOWN_SECONDS);

/** An issuer's keys for `kid`. An unknown `kid` causes one refetch per cooldown, so rotation needs no restart. */
export async function discoverKeys(
  issuer: string,
  kid: string,
  now: number,
  options: NetworkOptions,
): Promise<string[]> {
  if (!/^https?:/.test(issuer) || !URL.canParse(issuer)) {
    throw new PeacError(
      'E_KEY_NOT_FOUND',
      `Keys are discovered only for https issuers. Pass keys for ${quote(issuer)}.`,
    );
  }
  const jwks = await keySets.get(new URL(issuer).origin, now, options, (held) => mentions(held, kid));
  return findKeys(jwks, kid, issuer);
}

function mentions({ keys, revoked_keys: revoked = [] }: Jwks, kid: string): boolean {
  return keys.some((key) => key.kid === kid) || revoked.some((entry) => entry.kid === kid);
}
