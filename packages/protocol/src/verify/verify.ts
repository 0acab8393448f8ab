import { findKeys, hashHex, type KeySource } from '@peac/crypto';
import { LIMITS, PeacError, quote } from '@peac/kernel';
import type { NetworkOptions } from '../discovery/guarded-fetch.js';
import { discoverKeys } from '../discovery/key-cache.js';
import { type ReplayStore, useOnce } from '../replay.js';
import { runVerification, type Trust } from './pipeline.js';
import type { VerifyLocalOptions, VerifyResult } from './types.js';

export interface VerifyOptions extends VerifyLocalOptions, NetworkOptions {
  /** The issuers to trust. A bare origin admits every issuer on it; any other entry must match exactly. */
  issuerAllowlist?: readonly string[];
  /** Keys that you hold. With them, nothing is fetched. */
  keys?: KeySource;
  /** With a store, each receipt is accepted once. */
  replayStore?: ReplayStore;
}

function isAllowed(issuer: string, allowlist: readonly string[]): boolean {
  if (allowlist.includes(issuer)) return true;
  const origin = /^https?:/.test(issuer) && URL.canParse(issuer) ? new URL(issuer).origin : undefined;
  return (
    origin !== undefined &&
    allowlist.some((entry) => URL.canParse(entry) && new URL(entry).href === `${origin}/`)
  );
}

function createTrust(options: VerifyOptions): Trust {
  const { issuerAllowlist: allowlist, keys, replayStore } = options;
  // An empty list beside keys is more likely an unset variable than a wish to trust every issuer.
  if (allowlist === undefined ? !keys : !Array.isArray(allowlist) || allowlist.length === 0) {
    throw new PeacError(
      'E_CONFIG_ISSUER_ALLOWLIST_REQUIRED',
      'Give verify an issuerAllowlist with at least one issuer, or keys.',
    );
  }
  return {
    maxAge: LIMITS.liveAgeSeconds,
    findKeys(kid, issuer, now) {
      if (issuer === undefined)
        throw new PeacError('E_INVALID_FORMAT', 'The receipt names no issuer.', { pointer: '/iss' });
      if (allowlist && !isAllowed(issuer, allowlist)) {
        throw new PeacError('E_ISSUER_NOT_ALLOWED', `The issuer ${quote(issuer)} is not on the allowlist.`);
      }
      return keys ? findKeys(keys, kid, issuer) : discoverKeys(issuer, kid, now, options);
    },
    recordUse:
      replayStore &&
      (async ({ issuer, id }, usableUntil, now) => {
        const key = `receipt:${hashHex('sha256', JSON.stringify([issuer, id]))}`;
        if (await useOnce(replayStore, key, usableUntil + 1, now)) return;
        throw new PeacError('E_RECEIPT_REPLAYED', `The receipt ${quote(id)} has been used before.`);
      }),
  };
}

/**
 * Verifies a receipt that has just arrived: it finds an allowed issuer's keys, requires an `iat` within five
 * minutes, and with a `replayStore` accepts each receipt once. It never throws.
 *
 * @example
 * const result = await verify(jws, { issuerAllowlist: ['https://api.example.com'], replayStore });
 */
export function verify(jws: string, options?: VerifyOptions): Promise<VerifyResult> {
  return runVerification(jws, options ?? {}, () => createTrust(options ?? {}));
}
