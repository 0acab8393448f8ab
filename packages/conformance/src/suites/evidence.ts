import {
  type AttestationOptions,
  type DisputeAttestation,
  type DisputeResolution,
  type DisputeState,
  parsePurposes,
  transitionDispute,
  validateAttestation,
  validateLifecycleObservation,
  validateWorkflowContext,
} from '@peac/schema';
import file from '../../../../specs/conformance/evidence.json' with { type: 'json' };
import type { Suite } from '../types.js';

interface Transition {
  value: DisputeAttestation;
  to: DisputeState;
  resolution?: DisputeResolution;
  now: number;
}

export const suite: Suite = {
  file,
  operations: {
    attestation: ({ value, type, now }: { value: unknown } & AttestationOptions) =>
      validateAttestation(value, { type, now }),
    'dispute-transition': ({ value, to, resolution, now }: Transition) => ({
      valid: true,
      value: transitionDispute(value, to, { resolution, now }),
    }),
    workflow: ({ value }: { value: unknown }) => validateWorkflowContext(value),
    lifecycle: ({ value }: { value: unknown }) => validateLifecycleObservation(value),
    purposes: ({ header }: { header: string }) => parsePurposes(header),
  },
};
