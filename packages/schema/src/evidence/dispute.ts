import * as z from 'zod/mini';
import { text, timestamp, url } from '../primitives.js';
import { type CodeFor, fault } from '../shape-errors.js';
import { attestationShape, contentHash } from './attestation-base.js';

/** Each state of a dispute, and the states that it may move to. */
export const DISPUTE_TRANSITIONS = {
  filed: ['acknowledged', 'rejected'],
  acknowledged: ['under_review', 'rejected'],
  under_review: ['resolved', 'escalated'],
  escalated: ['resolved'],
  resolved: ['appealed', 'final'],
  rejected: ['appealed', 'final'],
  appealed: ['under_review', 'final'],
  final: [],
} as const;
export type DisputeState = keyof typeof DISPUTE_TRANSITIONS;

export const isDecided = (state: DisputeState): boolean =>
  state === 'resolved' || state === 'rejected' || state === 'final';

const Ground = z.lazy(() =>
  z.strictObject({
    code: z.enum([
      'missing_receipt',
      'expired_receipt',
      'forged_receipt',
      'receipt_not_applicable',
      'content_not_used',
      'source_misidentified',
      'usage_type_wrong',
      'weight_inaccurate',
      'agent_impersonation',
      'key_compromise',
      'delegation_invalid',
      'purpose_exceeded',
      'terms_violated',
      'rate_limit_exceeded',
    ]),
    evidence_ref: z.optional(text(2048, 0)),
    details: z.optional(text(1000, 0)),
  }),
);

const Contact = z.lazy(() =>
  z.discriminatedUnion('method', [
    z.strictObject({
      method: z.literal('email'),
      value: text(2048).check(z.regex(/^[^\s@]+@[^\s@.]+(\.[^\s@.]+)+$/, 'must be an email address')),
    }),
    z.strictObject({ method: z.literal('url'), value: url() }),
    z.strictObject({
      method: z.literal('did'),
      value: text(2048).check(z.regex(/^did:[a-z0-9]+:./, 'must be a DID')),
    }),
  ]),
);

const Resolution = z.lazy(() =>
  z.strictObject({
    outcome: z.enum(['upheld', 'dismissed', 'partially_upheld', 'settled']),
    decided_at: timestamp(),
    decided_by: text(2048),
    rationale: text(4000),
    remediation: z.optional(
      z.strictObject({
        type: z.enum([
          'attribution_corrected',
          'receipt_revoked',
          'access_restored',
          'compensation',
          'policy_updated',
          'no_action',
          'other',
        ]),
        details: text(4000),
        deadline: z.optional(timestamp()),
      }),
    ),
  }),
);
export type DisputeResolution = z.infer<typeof Resolution>;

const Body = z.lazy(() =>
  z.strictObject({
    dispute_type: z.enum([
      'unauthorized_access',
      'attribution_missing',
      'attribution_incorrect',
      'receipt_invalid',
      'identity_spoofed',
      'purpose_mismatch',
      'policy_violation',
      'other',
    ]),
    target_ref: text(2048),
    target_type: z.enum(['receipt', 'attribution', 'identity', 'policy']),
    grounds: z.array(Ground).check(z.minLength(1), z.maxLength(10)),
    description: text(4000),
    state: z.enum(Object.keys(DISPUTE_TRANSITIONS) as DisputeState[]),
    state_changed_at: z.optional(timestamp()),
    state_reason: z.optional(text(1000, 0)),
    supporting_receipts: z.optional(z.array(text(2048)).check(z.maxLength(50))),
    supporting_attributions: z.optional(z.array(text(2048)).check(z.maxLength(50))),
    supporting_documents: z.optional(
      z
        .array(
          z.strictObject({
            uri: url(),
            content_hash: z.optional(contentHash()),
            description: z.optional(text(500, 0)),
          }),
        )
        .check(z.maxLength(20)),
    ),
    contact: z.optional(Contact),
    window_hint_days: z.optional(z.int().check(z.gte(1), z.lte(365))),
    resolution: z.optional(Resolution),
  }),
);
export type DisputeBody = z.infer<typeof Body>;

export const Dispute = z.lazy(() =>
  z.extend(attestationShape(z.literal('peac/dispute'), Body), {
    ref: z.string().check(z.regex(/^[0-9A-HJKMNP-TV-Z]{26}$/, 'must be a ULID in capitals')),
  }),
);
export type DisputeAttestation = z.infer<typeof Dispute>;

export const disputeCode: CodeFor = (pointer, { missing, issue }) => {
  if (missing || issue.code === 'unrecognized_keys') return 'E_DISPUTE_INVALID_FORMAT';
  if (pointer === '/ref') return 'E_DISPUTE_INVALID_ID';
  if (pointer.endsWith('/dispute_type')) return 'E_DISPUTE_INVALID_TYPE';
  if (pointer.endsWith('/target_type')) return 'E_DISPUTE_INVALID_TARGET_TYPE';
  if (pointer.endsWith('/state')) return 'E_DISPUTE_INVALID_STATE';
  return pointer.endsWith('/code') ? 'E_DISPUTE_INVALID_GROUNDS' : 'E_DISPUTE_INVALID_FORMAT';
};

export function checkDisputeBody(
  { state, resolution, dispute_type: type, description }: DisputeBody,
  base: string,
): void {
  if (isDecided(state) && !resolution) {
    throw fault('E_DISPUTE_MISSING_RESOLUTION', `${base}/resolution`, `is required in the state ${state}`);
  }
  if (!isDecided(state) && resolution) {
    throw fault(
      'E_DISPUTE_RESOLUTION_NOT_ALLOWED',
      `${base}/resolution`,
      `is not allowed in the state ${state}`,
    );
  }
  if (type === 'other' && description.length < 50) {
    throw fault(
      'E_DISPUTE_OTHER_REQUIRES_DESCRIPTION',
      `${base}/description`,
      'must have at least 50 characters for the type other',
    );
  }
}
