import { withoutUndefined } from '@peac/kernel';
import * as z from 'zod';
import { anyObject, count, nonEmpty, text } from './primitives.js';

export type PaymentStatus =
  'paid' | 'authorized' | 'pending' | 'unpaid' | 'failed' | 'refunded' | 'disputed' | 'ordered';

/** What each `payment.event` means. The first six are those of the 0.2 commerce group. */
const STATUS_OF_EVENT = new Map<string, PaymentStatus>([
  ['capture', 'paid'],
  ['settlement', 'paid'],
  ['authorization', 'authorized'],
  ['void', 'unpaid'],
  ['refund', 'refunded'],
  ['chargeback', 'disputed'],
  ['dispute', 'disputed'],
  ['pending', 'pending'],
  ['failure', 'failed'],
  ['order', 'ordered'],
]);

export const statusOfEvent = (event: string): PaymentStatus | 'unknown' =>
  STATUS_OF_EVENT.get(event) ?? 'unknown';

export const currencyCode = (): z.ZodString =>
  z.string().regex(/^[A-Z]{3}$/, 'must be an ISO 4217 code in capitals, such as USD');

export const minorUnits = (): z.ZodInt =>
  z.int('must be a whole number of minor units, such as cents').min(0, 'must not be negative');

const Split = z.lazy(() =>
  z
    .strictObject({
      party: nonEmpty(),
      amount: minorUnits().optional(),
      share: z.number().min(0).max(1).optional(),
      currency: currencyCode().optional(),
      rail: nonEmpty().optional(),
      account_ref: z.string().optional(),
      metadata: anyObject().optional(),
    })
    .refine(
      (split) => split.amount !== undefined || split.share !== undefined,
      'must have an amount or a share',
    ),
);

export const Payment = z.lazy(() =>
  z.object({
    /** The payment system, such as `stripe` or `x402`. */
    rail: nonEmpty(),
    /** The rail's own id for this payment. */
    reference: nonEmpty().optional(),
    /** In ISO 4217 minor units. `issue` fills it from `amt`. */
    amount: minorUnits().optional(),
    currency: currencyCode().optional(),
    /**
     * What happened: `capture` or `settlement` (money moved), `authorization`, `void`, `refund`, `chargeback`,
     * `dispute`, `pending`, `failure` or `order`. With none, a payment that states its amount counts as made.
     */
    event: text(64).optional(),
    /** `live` or `test`. */
    env: z.string().optional(),
    /** The token or currency that moved. */
    asset: nonEmpty().optional(),
    /** The exact amount of `asset` in its smallest unit, of any size. */
    amount_atomic: text(128)
      .regex(/^(0|[1-9][0-9]*)$/, 'must be a whole number in a string')
      .optional(),
    /** The digits after the point in `asset`, when they are known. */
    decimals: count().max(255).optional(),
    network: nonEmpty().optional(),
    facilitator: nonEmpty().optional(),
    facilitator_ref: nonEmpty().optional(),
    idempotency_key: nonEmpty().optional(),
    aggregator: nonEmpty().optional(),
    routing: z.enum(['direct', 'callback', 'role']).optional(),
    splits: z.array(Split).optional(),
    /** Any JSON that the rail gives as proof. No secrets: a receipt is signed, not encrypted. */
    evidence: z.unknown().optional(),
    metadata: anyObject().optional(),
  }),
);
export type Payment = z.infer<typeof Payment>;

/** What every rail adapter returns. `issue({ iss, ...result.claims, signingKey })` signs it. */
export interface PaymentResult {
  status: PaymentStatus;
  /** Absent when there is nothing to attest. Only `paid` has `amt` and `cur`. */
  claims?: { amt?: number; cur?: string; aud?: string; payment: Payment };
  reason?: string;
}

/** A payment system's object in, its meaning out. This one function is all that a rail of your own needs. */
export type RailAdapter<Input> = (input: Input) => PaymentResult;

/** Builds an adapter's result. It sets `payment.event` from the status, and `amt` and `cur` for `paid` alone. */
export function createPaymentResult(
  status: PaymentStatus,
  details: { payment?: Payment; aud?: string; reason?: string } = {},
): PaymentResult {
  const { payment, aud, reason } = details;
  if (!payment) return withoutUndefined({ status, reason });
  const fits = payment.event !== undefined && statusOfEvent(payment.event) === status;
  const event = fits ? payment.event : [...STATUS_OF_EVENT].find(([, meaning]) => meaning === status)?.[0];
  const priced = status === 'paid' && payment.amount !== undefined && payment.currency !== undefined;
  const claims = withoutUndefined({
    aud,
    ...(priced && { amt: payment.amount, cur: payment.currency }),
    payment: withoutUndefined({ ...payment, event }),
  });
  return withoutUndefined({ status, claims, reason });
}
