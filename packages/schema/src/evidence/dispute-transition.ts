import { orThrow, PeacError, quote, resolveNow, withoutUndefined } from '@peac/kernel';
import { validateAttestation } from './attestation.js';
import {
  DISPUTE_TRANSITIONS,
  type DisputeAttestation,
  type DisputeBody,
  type DisputeResolution,
  type DisputeState,
  isDecided,
} from './dispute.js';

/**
 * The dispute in its next state; the one given is left as it is. A decided state needs a resolution, though
 * `final` keeps the one already there. An appeal drops it.
 */
export function transitionDispute(
  dispute: DisputeAttestation,
  state: DisputeState,
  options: { resolution?: DisputeResolution; reason?: string; now?: number } = {},
): DisputeAttestation {
  orThrow(validateAttestation(dispute, { type: 'peac/dispute' }));
  const place = dispute.data ? 'data' : 'evidence';
  const body = dispute[place] as DisputeBody;
  const allowed: readonly DisputeState[] = DISPUTE_TRANSITIONS[body.state];
  if (!allowed.includes(state)) {
    const advice = allowed.length > 0 ? `It can become ${allowed.join(' or ')}.` : 'It is closed.';
    throw new PeacError(
      'E_DISPUTE_INVALID_TRANSITION',
      `A dispute that is ${body.state} cannot become ${quote(state)}. ${advice}`,
    );
  }
  const next = {
    ...dispute,
    [place]: withoutUndefined({
      ...body,
      state,
      state_changed_at: new Date(resolveNow(options.now) * 1000).toISOString(),
      state_reason: options.reason,
      resolution: options.resolution ?? (isDecided(state) ? body.resolution : undefined),
    }),
  };
  orThrow(validateAttestation(next));
  return next;
}
