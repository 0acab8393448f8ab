import { sha256Ref } from '@peac/crypto';
import { isObject, type JsonObject, PeacError, quote } from '@peac/kernel';
import {
  type Adjustment,
  createOrderResult,
  createPaymentResult,
  type OrderOptions,
  orderTotal,
  type PaymentResult,
  wholeAmount,
} from '@peac/schema';

export interface UcpOptions extends OrderOptions {
  /** The `evidence` of the webhook that brought the order. The receipt then binds it by its digest. */
  evidence?: string;
}

const word = (value: unknown): string | undefined =>
  typeof value === 'string' && value !== '' ? value : undefined;

/** A refund of 30.00 is `amount: 3000` in the January versions, and a total of -3000 since. */
function toBuyer({ amount, totals }: JsonObject): number | undefined {
  const total = orderTotal(totals, { signed: true });
  if (total !== undefined) return 0 - total;
  return amount == null ? undefined : wholeAmount(amount, "An adjustment's amount", { signed: true });
}

const toAdjustment = (each: JsonObject): Adjustment => ({
  id: word(each.id),
  type: word(each.type),
  status: word(each.status),
  to_buyer: toBuyer(each),
});

/**
 * What a checkout or an order of the Universal Commerce Protocol says. It is never `paid`: neither has a state
 * that shows a payment, and a shipped line does not either.
 */
export function fromUcp(input: object, options: UcpOptions = {}): PaymentResult {
  const object: unknown = input;
  if (!isObject(object) || !word(object.id) || !Array.isArray(object.totals)) {
    throw new PeacError('E_INVALID_FORMAT', 'A UCP checkout or order is an object with an id and totals.');
  }
  const isOrder = word(object.checkout_id) !== undefined;
  if (!isOrder && object.status !== 'completed') {
    const reason = `The checkout is ${quote(object.status)}, so no order is placed.`;
    return createPaymentResult(object.status === 'complete_in_progress' ? 'pending' : 'unpaid', { reason });
  }
  const order = isOrder ? object : isObject(object.order) ? object.order : {};
  return createOrderResult({
    rail: 'ucp',
    // The checkout's id, which both objects have.
    reference: (isOrder ? object.checkout_id : object.id) as string,
    total: orderTotal(object.totals),
    currency: word(object.currency) ?? options.currency,
    env: options.env,
    adjustments: Array.isArray(order.adjustments) ? order.adjustments.filter(isObject).map(toAdjustment) : [],
    evidence: {
      order_id: word(order.id),
      version: isObject(object.ucp) ? word(object.ucp.version) : undefined,
      webhook_digest: options.evidence === undefined ? undefined : sha256Ref(options.evidence),
    },
  });
}
