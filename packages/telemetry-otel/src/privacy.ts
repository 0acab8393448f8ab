import { hmacSha256, toHex } from '@peac/crypto';
import { PeacError, quote } from '@peac/kernel';
import type { TelemetryEvent } from '@peac/protocol';

export type PrivacyMode = 'strict' | 'balanced' | 'custom';

const ATTRIBUTES = {
  ref: 'peac.record.ref',
  issuer: 'peac.issuer',
  kid: 'peac.kid',
  id: 'peac.record.id',
  audience: 'peac.audience',
  subject: 'peac.subject',
  rail: 'peac.payment.rail',
  paymentStatus: 'peac.payment.status',
  paymentReference: 'peac.payment.reference',
  amount: 'peac.payment.amount',
  currency: 'peac.payment.currency',
} as const;

export type TelemetryField = keyof typeof ATTRIBUTES;

export interface PrivacyOptions {
  /** Default `balanced`. */
  privacyMode?: PrivacyMode;
  /** A secret, or a guessable identifier could be found from its hash. Without it, `balanced` makes one for this process. */
  hashSalt?: string;
  /** For `custom`: the fields to emit as they are. Nothing else is emitted. */
  allowlist?: readonly TelemetryField[];
}

const SENSITIVE: readonly TelemetryField[] = ['id', 'audience', 'subject', 'paymentReference'];

// The ref is a hash already, and is what leads from a span to its receipt.
const MODES: Record<string, { plain: readonly TelemetryField[]; hashed: readonly TelemetryField[] }> = {
  strict: { plain: ['ref'], hashed: ['issuer', 'kid', ...SENSITIVE] },
  balanced: {
    plain: ['ref', 'issuer', 'kid', 'rail', 'paymentStatus', 'amount', 'currency'],
    hashed: SENSITIVE,
  },
};

const invalid = (message: string): PeacError => new PeacError('E_INVALID_CONFIG', message);

function fieldsOf({ privacyMode = 'balanced', hashSalt, allowlist }: PrivacyOptions): (typeof MODES)[string] {
  if (hashSalt === undefined ? privacyMode === 'strict' : typeof hashSalt !== 'string' || hashSalt === '')
    throw invalid('hashSalt must be a secret text, and strict mode needs one.');
  if (Object.hasOwn(MODES, privacyMode) && allowlist === undefined)
    return MODES[privacyMode] as (typeof MODES)[string];
  if (privacyMode !== 'custom')
    throw invalid(
      `privacyMode must be strict, balanced or custom, and only custom takes an allowlist. It is ${quote(privacyMode)}.`,
    );
  if (Array.isArray(allowlist) && allowlist.every((field) => Object.hasOwn(ATTRIBUTES, field)))
    return { plain: allowlist, hashed: [] };
  throw invalid(`Custom mode needs an allowlist of these: ${Object.keys(ATTRIBUTES).join(', ')}.`);
}

/** Makes the function that picks the span attributes which the mode allows. */
export function createFilter(options: PrivacyOptions): (event: TelemetryEvent) => Record<string, string> {
  const { plain, hashed } = fieldsOf(options);
  const salt = options.hashSalt ?? crypto.getRandomValues(new Uint8Array(32));
  return (event) => {
    const attributes: Record<string, string> = {};
    for (const field of [...plain, ...hashed]) {
      const value = event[field];
      if (value === undefined) continue;
      if (plain.includes(field)) attributes[ATTRIBUTES[field]] = value;
      else attributes[`${ATTRIBUTES[field]}_hash`] = toHex(hmacSha256(salt, value).subarray(0, 16));
    }
    return attributes;
  };
}
