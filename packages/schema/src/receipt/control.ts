import * as z from 'zod';
import { nonEmpty } from '../primitives.js';

const decision = (): z.ZodEnum<{ allow: 'allow'; deny: 'deny'; review: 'review' }> =>
  z.enum(['allow', 'deny', 'review']);

/** The decisions of the policy engines that a request passed. Any one of them can veto. */
export const Control = z.lazy(() =>
  z
    .strictObject({
      chain: z
        .array(
          z.strictObject({
            engine: nonEmpty(),
            result: decision(),
            version: z.string().optional(),
            policy_id: z.string().optional(),
            reason: z.string().optional(),
            purpose: z.string().optional(),
            licensing_mode: z.string().optional(),
            scope: z.union([z.string(), z.array(z.string())]).optional(),
            limits_snapshot: z.unknown().optional(),
            evidence_ref: z.string().optional(),
          }),
        )
        .min(1),
      decision: decision(),
      combinator: z.literal('any_can_veto').optional(),
    })
    .refine(({ chain, decision: overall }) => {
      if (chain.some((step) => step.result === 'deny')) return overall === 'deny';
      return chain.every((step) => step.result === 'allow') ? overall === 'allow' : overall !== 'deny';
    }, 'must have a decision that follows from its chain'),
);
