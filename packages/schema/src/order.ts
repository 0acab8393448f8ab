// What the commerce protocols have in common. An order is the merchant's statement, and proves no payment.
import { isObject, type JsonObject, PeacError, quote, withoutUndefined } from '@peac/kernel';
import { wholeAmount } from './currency.js';
import { createPaymentResult, type PaymentResult } from './payment.js';

/** A change to an order after it was placed. */
export interface Adjustment {
  readonly id?: string;
  readonly type?: string;
  readonly status?: string;
  /** In minor units. Positive goes to the buyer, whichever sign the protocol uses for that. */
  readonly to_buyer?: number;
  readonly currency?: string;
}

export interface OrderOptions {
  /** The currency, for the objects that state none. Without it, none is recorded. */
  currency?: string;
  /** Neither protocol says whether an order is real. */
  env?: 'live' | 'test';
}

interface Order extends OrderOptions {
  readonly rail: string;
  readonly reference: string;
  readonly total?: number;
  readonly canceled?: boolean;
  readonly adjustments?: readonly Adjustment[];
  readonly evidence: JsonObject;
}

const MAX_ADJUSTMENTS = 100;

/** The amount of the one entry typed `total`. The other entries overlap, so they are never summed. */
export function orderTotal(totals: unknown, options?: { signed?: boolean }): number | undefined {
  const [total, second] = Array.isArray(totals) ? totals.filter((entry) => entry?.type === 'total') : [];
  if (second)
    throw new PeacError('E_PAYMENT_INVALID_AMOUNT', 'totals has more than one entry of the type total.');
  return isObject(total) ? wholeAmount(total.amount, 'The total', options) : undefined;
}

function oneCurrency(codes: unknown[]): string | undefined {
  const stated = codes.filter((code) => code !== undefined && code !== null);
  const [currency, other] = new Set(stated.map((code) => String(code).toUpperCase()));
  if (other === undefined && (currency === undefined || /^[A-Z]{3}$/.test(currency))) return currency;
  throw new PeacError(
    'E_INVALID_FORMAT',
    `An order has one ISO 4217 currency, not ${stated.map(quote).join(' and ')}.`,
  );
}

/** The result for an order: disputed, else refunded, else cancelled, else ordered. Never paid. */
export function createOrderResult({
  rail,
  reference,
  total,
  canceled,
  adjustments = [],
  env,
  ...order
}: Order): PaymentResult {
  if (adjustments.length > MAX_ADJUSTMENTS) {
    throw new PeacError('E_CONSTRAINT_VIOLATION', `The order has more than ${MAX_ADJUSTMENTS} adjustments.`);
  }
  const currency = oneCurrency([order.currency, ...adjustments.map((each) => each.currency)]);
  const listed = adjustments.map(({ id, type, status, to_buyer }) =>
    withoutUndefined({ id, type, status, to_buyer }),
  );
  const evidence = withoutUndefined({
    ...order.evidence,
    total,
    adjustments: listed.length > 0 ? listed : undefined,
  });
  const result = (
    status: PaymentResult['status'],
    amount: number | undefined,
    event?: string,
  ): PaymentResult =>
    createPaymentResult(status, { payment: { rail, reference, amount, currency, env, event, evidence } });

  if (adjustments.some(({ type, status }) => type === 'dispute' && status !== 'failed')) {
    return result('disputed', undefined, 'dispute');
  }
  const refunds = adjustments.filter(({ type, status }) => type === 'refund' && status === 'completed');
  if (refunds.length === 0) return result(canceled ? 'unpaid' : 'ordered', total);
  // A refund with no amount, or with the sign of a charge, leaves the sum unknown.
  const isKnown = refunds.every(({ to_buyer: amount = -1 }) => amount >= 0);
  const sum = refunds.reduce((all, { to_buyer: amount = 0 }) => all + amount, 0);
  return result('refunded', isKnown ? wholeAmount(sum, 'The sum of the refunds') : undefined);
}
