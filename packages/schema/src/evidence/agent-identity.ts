import * as z from 'zod/mini';
import { anyObject, text, timestamp, url } from '../primitives.js';
import { attestationShape } from './attestation-base.js';

const Proof = z.lazy(() =>
  z.strictObject({
    method: z.enum(['http-message-signature', 'dpop', 'mtls', 'jwk-thumbprint']),
    key_id: text(256),
    alg: z.optional(text(32, 0)),
    signature: z.optional(text(512, 0)),
    dpop_proof: z.optional(text(4096, 0)),
    cert_thumbprint: z.optional(text(64, 0)),
    binding: z.optional(
      z.strictObject({
        method: text(16),
        target: text(2048),
        headers_included: z.array(text(64, 0)).check(z.maxLength(32)),
        body_hash: z.optional(text(64, 0)),
        signed_at: timestamp(),
      }),
    ),
  }),
);

export const AgentIdentity = z.lazy(() =>
  attestationShape(
    z.literal('peac/agent-identity'),
    z.strictObject({
      agent_id: text(256),
      control_type: z.enum(['operator', 'user-delegated']),
      capabilities: z.optional(z.array(text(64, 0)).check(z.maxLength(32))),
      delegation_chain: z.optional(z.array(text(256, 0)).check(z.maxLength(8))),
      key_directory_url: z.optional(url()),
      operator: z.optional(text(256, 0)),
      user_id: z.optional(text(256, 0)),
      metadata: z.optional(anyObject()),
      proof: z.optional(Proof),
    }),
  ),
);
export type AgentIdentityAttestation = z.infer<typeof AgentIdentity>;
