import * as z from 'zod';
import { anyObject, text, timestamp, url } from '../primitives.js';
import { attestationShape } from './attestation-base.js';

const Proof = z.lazy(() =>
  z.strictObject({
    method: z.enum(['http-message-signature', 'dpop', 'mtls', 'jwk-thumbprint']),
    key_id: text(256),
    alg: text(32, 0).optional(),
    signature: text(512, 0).optional(),
    dpop_proof: text(4096, 0).optional(),
    cert_thumbprint: text(64, 0).optional(),
    binding: z
      .strictObject({
        method: text(16),
        target: text(2048),
        headers_included: z.array(text(64, 0)).max(32),
        body_hash: text(64, 0).optional(),
        signed_at: timestamp(),
      })
      .optional(),
  }),
);

export const AgentIdentity = z.lazy(() =>
  attestationShape(
    z.literal('peac/agent-identity'),
    z.strictObject({
      agent_id: text(256),
      control_type: z.enum(['operator', 'user-delegated']),
      capabilities: z.array(text(64, 0)).max(32).optional(),
      delegation_chain: z.array(text(256, 0)).max(8).optional(),
      key_directory_url: url().optional(),
      operator: text(256, 0).optional(),
      user_id: text(256, 0).optional(),
      metadata: anyObject().optional(),
      proof: Proof.optional(),
    }),
  ),
);
export type AgentIdentityAttestation = z.infer<typeof AgentIdentity>;
