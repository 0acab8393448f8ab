import type { PaymentResult } from '@peac/protocol';

/** An adapter's result in the form that the vectors expect. Whatever is absent is null. */
export function toPaymentVerdict({ status, claims, reason }: PaymentResult): object {
  const { amt, cur, aud, payment } = claims ?? {};
  const { reference, event, amount, currency, env, amount_atomic, decimals, network, evidence } =
    payment ?? {};
  const facts = {
    amt,
    cur,
    aud,
    reference,
    event,
    amount,
    currency,
    env,
    amount_atomic,
    decimals,
    network,
    evidence,
    reason,
  };
  return {
    status,
    attested: claims !== undefined,
    ...Object.fromEntries(Object.entries(facts).map(([name, value]) => [name, value ?? null])),
  };
}
