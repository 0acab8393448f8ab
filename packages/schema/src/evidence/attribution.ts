import * as z from 'zod';
import { anyObject, text, url } from '../primitives.js';
import type { CodeFor } from '../shape-errors.js';
import { attestationShape, contentHash } from './attestation-base.js';

const Source = z.lazy(() =>
  z.strictObject({
    receipt_ref: text(2048).regex(
      /^(jti:|https?:\/\/|urn:peac:receipt:)/,
      'must start with jti:, http(s):// or urn:peac:receipt:',
    ),
    usage: z.enum([
      'training_input',
      'rag_context',
      'direct_reference',
      'synthesis_source',
      'embedding_source',
    ]),
    receipt_issuer: url().optional(),
    content_hash: contentHash().optional(),
    excerpt_hash: contentHash().optional(),
    weight: z.number().min(0).max(1).optional(),
  }),
);

export const Attribution = z.lazy(() =>
  attestationShape(
    z.literal('peac/attribution'),
    z.strictObject({
      sources: z.array(Source).min(1).max(100),
      derivation_type: z.enum(['training', 'inference', 'rag', 'synthesis', 'embedding']),
      output_hash: contentHash().optional(),
      model_id: text(256, 0).optional(),
      inference_provider: url().optional(),
      session_id: text(256, 0).optional(),
      metadata: anyObject().optional(),
    }),
  ),
);
export type AttributionAttestation = z.infer<typeof Attribution>;

export const attributionCode: CodeFor = (pointer, { missing, issue }) => {
  if (pointer.endsWith('/sources') && (missing || issue.code === 'too_small'))
    return 'E_ATTRIBUTION_MISSING_SOURCES';
  if (missing || issue.code === 'unrecognized_keys') return 'E_ATTRIBUTION_INVALID_FORMAT';
  if (pointer.endsWith('/receipt_ref')) return 'E_ATTRIBUTION_INVALID_REF';
  if (pointer.endsWith('/usage')) return 'E_ATTRIBUTION_UNKNOWN_USAGE';
  if (pointer.endsWith('/weight')) return 'E_ATTRIBUTION_INVALID_WEIGHT';
  return pointer.includes('_hash') ? 'E_ATTRIBUTION_HASH_INVALID' : 'E_ATTRIBUTION_INVALID_FORMAT';
};
