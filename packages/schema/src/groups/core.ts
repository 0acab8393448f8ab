// The twelve extension groups of wire 0.2 that are validated in full.
import * as z from 'zod';
import { purposeToken } from '../evidence/purpose.js';
import { anyObject, distinct, plainHttpsUrl, sha256Ref, text, timestamp, url } from '../primitives.js';
import { isSpdxExpression } from './spdx.js';

export const COMMERCE_EVENTS = [
  'authorization',
  'capture',
  'settlement',
  'refund',
  'void',
  'chargeback',
] as const;

// ISO 8601 in whole numbers. Weeks do not combine with years, months or days.
const DURATION = /^P(?=.)(?:\d+W|(?:\d+Y)?(?:\d+M)?(?:\d+D)?)(?:T(?=\d)(?:\d+H)?(?:\d+M)?(?:\d+S)?)?$/;
const duration = (): z.ZodString => text(64).regex(DURATION, 'must be an ISO 8601 duration such as P30D');
const hex = (digits: number): z.ZodString =>
  z.string().regex(new RegExp(`^[0-9a-f]{${digits}}$`), `must be ${digits} lower-case hex digits`);

const Commerce = z.lazy(() =>
  z.strictObject({
    payment_rail: text(128),
    /** A whole number of minor units, in a string. */
    amount_minor: text(64).regex(/^-?[0-9]+$/, 'must be a whole number in a string'),
    currency: text(16),
    reference: text(256, 0).optional(),
    asset: text(256, 0).optional(),
    env: z.enum(['live', 'test']).optional(),
    event: z.enum(COMMERCE_EVENTS).optional(),
  }),
);

const Access = z.lazy(() =>
  z.strictObject({ resource: text(2048), action: text(256), decision: z.enum(['allow', 'deny', 'review']) }),
);

const Challenge = z.lazy(() =>
  z.strictObject({
    challenge_type: z.enum([
      'payment_required',
      'identity_required',
      'consent_required',
      'attestation_required',
      'rate_limited',
      'purpose_disallowed',
      'custom',
    ]),
    problem: z.looseObject({
      status: z.int().min(100).max(599),
      type: url(),
      title: text(256, 0).optional(),
      detail: text(4096, 0).optional(),
      instance: text(2048, 0).optional(),
    }),
    resource: text(2048, 0).optional(),
    action: text(256, 0).optional(),
    requirements: anyObject().optional(),
  }),
);

const Identity = z.lazy(() => z.strictObject({ proof_ref: text(256, 0).optional() }));

const Correlation = z.lazy(() =>
  z.strictObject({
    trace_id: hex(32).optional(),
    span_id: hex(16).optional(),
    workflow_id: text(256).optional(),
    parent_jti: text(256).optional(),
    depends_on: z.array(text(256)).max(64).optional(),
  }),
);

const Consent = z.lazy(() =>
  z.strictObject({
    consent_basis: text(128),
    consent_status: z.enum(['granted', 'withdrawn', 'denied', 'expired']),
    data_categories: z.array(text(128)).max(64).optional(),
    retention_period: duration().optional(),
    consent_method: text(128).optional(),
    withdrawal_uri: plainHttpsUrl().optional(),
    scope: text(256).optional(),
    jurisdiction: text(16).optional(),
  }),
);

const Privacy = z.lazy(() =>
  z.strictObject({
    data_classification: text(128),
    processing_basis: text(128).optional(),
    anonymization_method: text(128).optional(),
    data_subject_category: text(128).optional(),
    transfer_mechanism: text(128).optional(),
    retention_period: duration().optional(),
    retention_mode: z.enum(['time_bound', 'indefinite', 'session_only']).optional(),
    recipient_scope: z.enum(['internal', 'processor', 'third_party', 'public']).optional(),
  }),
);

const Safety = z.lazy(() =>
  z.strictObject({
    review_status: z.enum(['reviewed', 'pending', 'flagged', 'not_applicable']),
    risk_level: z.enum(['unacceptable', 'high', 'limited', 'minimal']).optional(),
    assessment_method: text(256).optional(),
    incident_ref: text(256).optional(),
    model_ref: text(256).optional(),
    safety_measures: z.array(text(256)).max(32).optional(),
    category: text(128).optional(),
  }),
);

const Compliance = z.lazy(() =>
  z.strictObject({
    framework: text(256),
    compliance_status: z.enum(['compliant', 'non_compliant', 'partial', 'under_review', 'exempt']),
    audit_ref: text(256).optional(),
    auditor: text(256).optional(),
    audit_date: z.iso.date('must be a date such as 2026-01-31').optional(),
    scope: text(512).optional(),
    validity_period: duration().optional(),
    evidence_ref: sha256Ref().optional(),
  }),
);

const Provenance = z.lazy(() =>
  z.strictObject({
    source_type: text(128),
    source_ref: text(256).optional(),
    source_uri: plainHttpsUrl().optional(),
    build_provenance_uri: plainHttpsUrl().optional(),
    verification_method: text(128).optional(),
    custody_chain: z
      .array(z.strictObject({ custodian: text(256), action: text(128), timestamp: timestamp() }))
      .max(16)
      .optional(),
    slsa: z.strictObject({ track: text(64), level: z.int().min(0).max(4), version: text(16) }).optional(),
  }),
);

const Attribution = z.lazy(() =>
  z.strictObject({
    creator_ref: text(256),
    license_spdx: text(128)
      .refine((value) => value.length > 128 || isSpdxExpression(value), 'must be an SPDX licence expression')
      .optional(),
    obligation_type: text(128).optional(),
    attribution_text: text(1024).optional(),
    content_signal_source: z
      .enum(['tdmrep_json', 'content_signal_header', 'content_usage_header', 'robots_txt', 'custom'])
      .optional(),
    content_digest: sha256Ref().optional(),
  }),
);

const Purpose = z.lazy(() =>
  z.strictObject({
    external_purposes: distinct(z.array(purposeToken(128)).min(1).max(32)),
    purpose_basis: text(128).optional(),
    purpose_limitation: z.boolean().optional(),
    data_minimization: z.boolean().optional(),
    compatible_purposes: distinct(z.array(purposeToken(128)).max(32)).optional(),
    peac_purpose_mapping: purposeToken().optional(),
  }),
);

export const CORE_GROUPS = {
  'org.peacprotocol/commerce': Commerce,
  'org.peacprotocol/access': Access,
  'org.peacprotocol/challenge': Challenge,
  'org.peacprotocol/identity': Identity,
  'org.peacprotocol/correlation': Correlation,
  'org.peacprotocol/consent': Consent,
  'org.peacprotocol/privacy': Privacy,
  'org.peacprotocol/safety': Safety,
  'org.peacprotocol/compliance': Compliance,
  'org.peacprotocol/provenance': Provenance,
  'org.peacprotocol/attribution': Attribution,
  'org.peacprotocol/purpose': Purpose,
};

export type CoreGroups = { [Key in keyof typeof CORE_GROUPS]?: z.infer<(typeof CORE_GROUPS)[Key]> };
