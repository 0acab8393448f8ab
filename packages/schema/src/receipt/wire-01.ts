import * as z from 'zod';
import type { Attestation } from '../evidence/attestation.js';
import { CANONICAL_PURPOSES, PURPOSE_REASONS, purposeToken } from '../evidence/purpose.js';
import { currencyCode, minorUnits, Payment } from '../payment.js';
import {
  anyObject,
  built,
  count,
  httpsUrl,
  nonEmpty,
  parseUrl,
  remembering,
  text,
  timestamp,
  url,
} from '../primitives.js';
import { Control } from './control.js';

export const PILLARS = [
  'access',
  'attribution',
  'commerce',
  'compliance',
  'consent',
  'identity',
  'privacy',
  'provenance',
  'purpose',
  'safety',
] as const;

export const EXTENSION_KEY_01 = /^[a-z0-9_.-]+\/[a-z0-9_.:-]+(?:@[0-9]+(?:\.[0-9]+)*)?$/;

// Keys fetched over plain http could be anyone's, so such an issuer is for development on loopback only.
const ISSUER =
  /^(?:https:\/\/|http:\/\/(?:localhost|127(?:\.[0-9]+){3}|\[::1\])(?::[0-9]+)?(?:\/|$)|(?!https?:)[a-z][a-z0-9+.-]*:.)/;

const issuer = (): z.ZodString =>
  text(2048)
    .regex(ISSUER, 'must be an https URL, such as https://api.example.com, or a DID')
    .refine(
      remembering((value) => parseUrl(value)?.username === ''),
      'must be a URL without credentials',
    );

const extensions = (): z.ZodRecord<z.ZodString, z.ZodUnknown> =>
  z.record(z.string().regex(EXTENSION_KEY_01, 'must be namespaced, like com.example/name'), z.unknown());

/** Their insides are checked with the rest of the evidence, after the time. */
const attestations = (): z.ZodArray<z.ZodType<Attestation>> => z.array(z.unknown() as z.ZodType<Attestation>);

/** The claims that stand at the top level of flat claims, and in `auth` in an envelope. */
const identifying = () => ({
  /** Who signs: an https URL. Its origin publishes the keys. */
  iss: issuer().optional(),
  /** When it was signed, in Unix seconds. */
  iat: count().optional(),
  /** Whom or what it is for. For paid access, the URL of the resource. */
  aud: text(2048).optional(),
  /** Whom or what it is about. */
  sub: text(2048, 0).optional(),
  /** When it stops being valid, in Unix seconds. Without it, a receipt can be verified for ever. */
  exp: count().optional(),
  /** The receipt's id. `issue` makes a UUIDv7. */
  rid: text(256).optional(),
  /** The digest of the policy that applied, from `policyDigest`. */
  policy_hash: text(256).optional(),
  policy_uri: url().optional(),
  /** Your own data, under names like `com.example/order`. */
  extensions: extensions().optional(),
});

export const Auth = z.lazy(() =>
  z.object({
    ...identifying(),
    control: Control.optional(),
    enforcement: z.strictObject({ method: nonEmpty(), details: anyObject().optional() }).optional(),
    binding: z
      .strictObject({ transport: nonEmpty(), method: nonEmpty(), evidence: anyObject().optional() })
      .optional(),
    ctx: anyObject().optional(),
    subject_snapshot: z
      .strictObject({
        subject: z.strictObject({
          id: nonEmpty(),
          type: z.enum(['human', 'org', 'agent']),
          labels: z.array(z.string()).optional(),
          metadata: anyObject().optional(),
        }),
        captured_at: timestamp(),
        source: z.string().optional(),
        version: z.string().optional(),
      })
      .optional(),
  }),
);

export const Evidence = z.lazy(() =>
  z.object({
    payment: Payment.optional(),
    payments: z.array(Payment).optional(),
    attestation: z.strictObject({ format: nonEmpty(), evidence: z.unknown() }).optional(),
    attestations: attestations().optional(),
    extensions: extensions().optional(),
  }),
);

/** For the JSON Schema. `checkClaims` applies the same rule, with a plainer message than zod would give. */
const hereOrInAuth = (name: string): object => ({
  anyOf: [{ required: [name] }, { required: ['auth'], properties: { auth: { required: [name] } } }],
});

/** All four shapes of wire 0.1 in one. `iss` and `iat` are required, here or in `auth`. */
export const Wire01 = z.lazy(() =>
  z
    .object({
      ...identifying(),
      jti: text(256).optional(),
      /** The amount paid, in the currency's minor units: 250 is 2.50 USD. */
      amt: minorUnits().optional(),
      /** The ISO 4217 code of `amt`. */
      cur: currencyCode().optional(),
      payment: built(Payment).optional(),
      subject: z.strictObject({ uri: httpsUrl() }).optional(),
      attestations: attestations().optional(),
      /** Provenance, such as a C2PA manifest's digest. */
      prov: anyObject().optional(),
      purpose_declared: z.array(purposeToken()).optional(),
      purpose_enforced: z.enum(CANONICAL_PURPOSES).optional(),
      purpose_reason: z.enum(PURPOSE_REASONS).optional(),
      peac: z
        .strictObject({ kind: text(64).optional(), pillars: z.array(z.enum(PILLARS)).optional() })
        .optional(),
      /** The reference implementation's place for extensions. Names here need no namespace. */
      ext: z
        .looseObject({
          control: Control.optional(),
          aipref_snapshot: z.strictObject({ url: httpsUrl(), hash: z.string().min(8) }).optional(),
        })
        .optional(),
      auth: Auth.optional(),
      evidence: built(Evidence).optional(),
      meta: z.looseObject({ redactions: z.array(z.string()).optional() }).optional(),
    })
    .meta({ allOf: ['iss', 'iat'].map(hereOrInAuth) }),
);

/** The claims of a `peac-receipt/0.1` receipt. */
export type Wire01Claims = z.infer<typeof Wire01>;
