import type { CodeTable } from './definition.js';

/** The Universal Commerce Protocol's own codes, which a webhook's sender expects back. */
export const COMMERCE_CODES = {
  signature_missing: [401, 'Webhook is not signed'],
  signature_invalid: [401, 'Webhook signature is not valid'],
  key_not_found: [401, 'Profile has no key for this signature'],
  digest_mismatch: [400, 'Body does not match its digest'],
  algorithm_unsupported: [400, 'Signature algorithm is not supported'],
  invalid_profile_url: [400, 'Profile address is malformed'],
  profile_not_trusted: [403, 'Business is not trusted'],
  profile_unreachable: [424, 'Profile could not be read'],
} as const satisfies CodeTable;
