import * as z from 'zod';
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
    evidence_ref: text(2048, 0).optional(),
    details: text(1000, 0).optional(),
  }),
);

const Contact = z.lazy(() =>
  z.discriminatedUnion('method', [
    z.strictObject({
      method: z.literal('email'),
      value: text(2048).regex(/^[^\s@]+@[^\s@.]+(\.[^\s@.]+)+$/, 'must be an email address'),
    }),
    z.strictObject({ method: z.literal('url'), value: url() }),
    z.strictObject({
      method: z.literal('did'),
      value: text(2048).regex(/^did:[a-z0-9]+:./, 'must be a DID'),
    }),
  ]),
);

const Resolution = z.lazy(() =>
  z.strictObject({
    outcome: z.enum(['upheld', 'dismissed', 'partially_upheld', 'settled']),
    decided_at: timestamp(),
    decided_by: text(2048),
    rationale: text(4000),
    remediation: z
      .strictObject({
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
        deadline: timestamp().optional(),
      })
      .optional(),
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
    grounds: z.array(Ground).min(1).max(10),
    description: text(4000),
    state: z.enum(Object.keys(DISPUTE_TRANSITIONS) as DisputeState[]),
    state_changed_at: timestamp().optional(),
    state_reason: text(1000, 0).optional(),
    supporting_receipts: z.array(text(2048)).max(50).optional(),
    supporting_attributions: z.array(text(2048)).max(50).optional(),
    supporting_documents: z
      .array(
        z.strictObject({
          uri: url(),
          content_hash: contentHash().optional(),
          description: text(500, 0).optional(),
        }),
      )
      .max(20)
      .optional(),
    contact: Contact.optional(),
    window_hint_days: z.int().min(1).max(365).optional(),
    resolution: Resolution.optional(),
  }),
);
export type DisputeBody = z.infer<typeof Body>;

export const Dispute = z.lazy(() =>
  attestationShape(z.literal('peac/dispute'), Body).extend({
    ref: z.string().regex(/^[0-9A-HJKMNP-TV-Z]{26}$/, 'must be a ULID in capitals'),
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
