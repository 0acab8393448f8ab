import { findKeys, type Jwks } from '@peac/crypto';
import { PeacError, quote } from '@peac/kernel';
import type { NetworkOptions } from './guarded-fetch.js';
import { fetchIssuerKeys } from './issuer-keys.js';

const FRESH_SECONDS = 300;
const COOLDOWN_SECONDS = 30;
const MAX_ORIGINS = 1000;

/** A time on both the caller's clock and the system's. Either can age a key set, so a fixed `now` cannot keep one. */
interface Moment {
  readonly now: number;
  readonly system: number;
}

const moment = (now: number): Moment => ({ now, system: Date.now() / 1000 });
const secondsSince = (then: Moment, now: number): number =>
  Math.max(now - then.now, Math.abs(Date.now() / 1000 - then.system));

interface Entry {
  /** The last key set that was read. A failed refetch leaves it in use until it goes stale. */
  known?: { readonly jwks: Jwks; readonly at: Moment };
  /** The last fetch, finished or not. Whoever comes within the cooldown shares its outcome. */
  attempt?: { readonly jwks: Promise<Jwks>; readonly at: Moment; pending: boolean };
}

type Cache = Map<string, Entry>;

// What one transport or resolver found says nothing about another, so each pair has a cache of its own.
const DEFAULT = {};
const caches = new WeakMap<object, WeakMap<object, Cache>>();

function entryFor(origin: string, { fetch, resolve, ca, allowLoopback }: NetworkOptions): Entry {
  const byResolver = caches.get(fetch ?? DEFAULT) ?? new WeakMap<object, Cache>();
  const cache = byResolver.get(resolve ?? DEFAULT) ?? new Map<string, Entry>();
  caches.set(fetch ?? DEFAULT, byResolver.set(resolve ?? DEFAULT, cache));
  const key = `${origin} ${allowLoopback === true} ${ca ?? ''}`;
  const entry = cache.get(key) ?? {};
  // A Map keeps the order of insertion, so inserting anew leaves the least recently used first.
  cache.delete(key);
  cache.set(key, entry);
  if (cache.size > MAX_ORIGINS) cache.delete(cache.keys().next().value as string);
  return entry;
}

function refresh(entry: Entry, origin: string, now: number, options: NetworkOptions): Promise<Jwks> {
  if (entry.attempt && (entry.attempt.pending || secondsSince(entry.attempt.at, now) < COOLDOWN_SECONDS)) {
    return entry.attempt.jwks;
  }
  const at = moment(now);
  const load = async (): Promise<Jwks> => {
    try {
      entry.known = { jwks: await fetchIssuerKeys(origin, options), at };
      return entry.known.jwks;
    } finally {
      attempt.pending = false;
    }
  };
  const attempt = { jwks: load(), at, pending: true };
  entry.attempt = attempt;
  return attempt.jwks;
}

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
  const { origin } = new URL(issuer);
  const entry = entryFor(origin, options);
  const { known } = entry;
  const usable = known && secondsSince(known.at, now) < FRESH_SECONDS && mentions(known.jwks, kid);
  return findKeys(usable ? known.jwks : await refresh(entry, origin, now, options), kid, issuer);
}

function mentions({ keys, revoked_keys: revoked = [] }: Jwks, kid: string): boolean {
  return keys.some((key) => key.kid === kid) || revoked.some((entry) => entry.kid === kid);
}
