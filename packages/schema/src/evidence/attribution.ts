import * as z from 'zod/mini';
import { anyObject, text, url } from '../primitives.js';
import type { CodeFor } from '../shape-errors.js';
import { attestationShape, contentHash } from './attestation-base.js';

const Source = z.lazy(() =>
  z.strictObject({
    receipt_ref: text(2048).check(
      z.regex(
        /^(jti:|https?:\/\/|urn:peac:receipt:)/,
        'must start with jti:, http(s):// or urn:peac:receipt:',
      ),
    ),
    usage: z.enum([
      'training_input',
      'rag_context',
      'direct_reference',
      'synthesis_source',
      'embedding_source',
    ]),
    receipt_issuer: z.optional(url()),
    content_hash: z.optional(contentHash()),
    excerpt_hash: z.optional(contentHash()),
    weight: z.optional(z.number().check(z.gte(0), z.lte(1))),
  }),
);

export const Attribution = z.lazy(() =>
  attestationShape(
    z.literal('peac/attribution'),
    z.strictObject({
      sources: z.array(Source).check(z.minLength(1), z.maxLength(100)),
      derivation_type: z.enum(['training', 'inference', 'rag', 'synthesis', 'embedding']),
      output_hash: z.optional(contentHash()),
      model_id: z.optional(text(256, 0)),
      inference_provider: z.optional(url()),
      session_id: z.optional(text(256, 0)),
      metadata: z.optional(anyObject()),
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
