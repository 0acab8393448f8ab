import { CORE_GROUPS } from './core.js';
import { LIFECYCLE_EVENTS } from './lifecycle.js';
import { OBSERVATION_GROUPS } from './observations.js';

export const PREFIX = 'org.peacprotocol/';
export const COMMERCE_GROUP = 'org.peacprotocol/commerce';
export const LIFECYCLE_GROUP = 'org.peacprotocol/lifecycle-observation';
export const PAYMENT_TYPE = 'org.peacprotocol/payment';

/** In wire 0.2, both the type of a record of an interaction and the key of its evidence. */
export const RECORD_INTERACTION_KEY = 'sdk.peac/interaction';

/** In wire 0.2, the extension that carries the claims for which that wire has no place, such as `aud`. */
export const CARRIED_CLAIMS_KEY = 'sdk.peac/claims';

/** The type of a 0.2 record made from claims that name neither a commerce event nor an interaction. */
export const PLAIN_TYPE = 'sdk.peac/receipt';

export const REGISTERED_GROUPS: ReadonlySet<string> = new Set([
  ...Object.keys(CORE_GROUPS),
  ...Object.keys(OBSERVATION_GROUPS),
  LIFECYCLE_GROUP,
]);

/** The extensions that this project's own packages write. Other verifiers keep them as unknown ones. */
export const OWN_EXTENSIONS: ReadonlySet<string> = new Set([
  RECORD_INTERACTION_KEY,
  CARRIED_CLAIMS_KEY,
  'sdk.peac/chain',
  'sdk.peac/http',
  'sdk.peac/holder',
]);

export const toType = (event: string): string => (event.startsWith(PREFIX) ? event : PREFIX + event);

const TYPES_NAMED_FOR_THEIR_GROUP = [
  'access-decision',
  'identity-attestation',
  'consent-record',
  'compliance-check',
  'privacy-signal',
  'safety-review',
  'provenance-record',
  'attribution-event',
  'purpose-declaration',
];

/** Each registered type, and the group that evidence of that type must carry. */
export const GROUP_OF_TYPE: ReadonlyMap<string, string> = new Map([
  [PAYMENT_TYPE, COMMERCE_GROUP],
  [RECORD_INTERACTION_KEY, RECORD_INTERACTION_KEY],
  ...TYPES_NAMED_FOR_THEIR_GROUP.map((type): [string, string] => [toType(type), PREFIX + type.split('-')[0]]),
  ...Object.keys(LIFECYCLE_EVENTS).map((event): [string, string] => [toType(event), LIFECYCLE_GROUP]),
  ...Object.entries(OBSERVATION_GROUPS).flatMap(([key, { events }]) =>
    events.map((event): [string, string] => [toType(event), key]),
  ),
]);
