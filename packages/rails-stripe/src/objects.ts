// What each Stripe object says about money. Stripe adds statuses over time, and an unknown one is never paid.
import { isObject, type JsonObject, quote } from '@peac/kernel';
import { type PaymentStatus, wholeAmount } from '@peac/schema';

/** With no `amount`, there is nothing to attest. */
export interface Reading {
  readonly status: PaymentStatus;
  /** In Stripe's units. */
  readonly amount?: number;
  /** The id that all objects of this payment share, where the object has it. */
  readonly reference?: string;
  readonly event?: string;
  readonly reason?: string;
}

/** An id, or the id of an expanded object. The rest of that object must stay out of a receipt. */
export function idOf(value: unknown): string | undefined {
  const id = isObject(value) ? value.id : value;
  return typeof id === 'string' && id !== '' ? id : undefined;
}

const amountOf = (object: JsonObject, name: string): number =>
  wholeAmount(object[name], `${object.object}.${name}`);
const amountOrZero = (object: JsonObject, name: string): number =>
  object[name] == null ? 0 : amountOf(object, name);

const not = (status: PaymentStatus, object: JsonObject, name = 'status'): Reading => ({
  status,
  reason: `The ${name} of this ${object.object} is ${quote(object[name])}.`,
});

/** An intent, session or invoice stays paid after a refund. Only an expanded object within it can tell. */
function unlessReversed(paid: Reading, inner: unknown): Reading {
  const reading = isObject(inner) ? read(inner) : undefined;
  if (reading?.status !== 'refunded' && reading?.status !== 'disputed') return paid;
  return { ...reading, reference: paid.reference };
}

function intent(object: JsonObject): Reading {
  const { status } = object;
  if (status === 'succeeded')
    return unlessReversed(
      { status: 'paid', amount: amountOf(object, 'amount_received') },
      object.latest_charge,
    );
  if (status === 'requires_capture')
    return { status: 'authorized', amount: amountOf(object, 'amount_capturable') };
  if (status === 'processing') return { status: 'pending', amount: amountOf(object, 'amount') };
  if (status === 'requires_action') return not('pending', object);
  return not(status === 'requires_payment_method' && object.last_payment_error ? 'failed' : 'unpaid', object);
}

function charge(object: JsonObject): Reading {
  const reference = idOf(object.payment_intent);
  if (object.status === 'pending')
    return { status: 'pending', amount: amountOf(object, 'amount'), reference };
  if (object.status !== 'succeeded') return not(object.status === 'failed' ? 'failed' : 'unpaid', object);
  const refunded = amountOrZero(object, 'amount_refunded');
  // `paid` is true for a hold too, and `refunded` for a hold that was released.
  if (object.captured !== true) {
    return object.refunded || refunded > 0
      ? not('unpaid', object, 'captured')
      : { status: 'authorized', amount: amountOf(object, 'amount'), reference };
  }
  const captured = amountOf(object, 'amount_captured');
  if (object.disputed) return { status: 'disputed', event: 'dispute', amount: captured, reference };
  // A charge that is partly refunded no longer shows that its amount was paid.
  if (object.refunded || refunded > 0) return { status: 'refunded', amount: refunded || captured, reference };
  return { status: 'paid', amount: captured, reference };
}

/** The intents or charges that paid an invoice. Before API 2025-03-31 there was one, on the invoice itself. */
function paymentsOf(object: JsonObject): unknown[] {
  const { data } = isObject(object.payments) ? object.payments : { data: undefined };
  if (!Array.isArray(data)) return [object.payment_intent ?? object.charge ?? []].flat();
  return data.filter((entry) => entry?.status === 'paid').map(({ payment }) => payment?.[payment.type]);
}

function invoiceReference(object: unknown): string | undefined {
  const payments = isObject(object) ? paymentsOf(object) : [];
  return (payments.length === 1 ? idOf(payments[0]) : undefined) ?? idOf(object);
}

function invoice(object: JsonObject): Reading {
  if (object.status !== 'paid') return not('unpaid', object);
  const amount = amountOf(object, 'amount_paid') - amountOrZero(object, 'amount_paid_off_stripe');
  if (object.paid_out_of_band || amount <= 0) {
    return {
      status: 'unpaid',
      reason: 'Stripe collected nothing for this invoice: it was free, credited or marked as paid elsewhere.',
    };
  }
  const paid: Reading = { status: 'paid', amount, reference: invoiceReference(object) };
  return [...paymentsOf(object), object.charge].reduce(unlessReversed, paid);
}

function session(object: JsonObject, eventType: unknown): Reading {
  if (eventType === 'checkout.session.async_payment_failed') return not('failed', object, 'payment_status');
  // A session is `complete` before a bank transfer arrives.
  if (object.payment_status !== 'paid') return not('unpaid', object, 'payment_status');
  const reference = idOf(object.payment_intent) ?? invoiceReference(object.invoice);
  const paid: Reading = { status: 'paid', amount: amountOf(object, 'amount_total'), reference };
  const inner = isObject(object.payment_intent) ? intent(object.payment_intent) : undefined;
  if (inner && inner.status !== 'paid') return { ...inner, reference };
  return unlessReversed(paid, object.invoice);
}

const originalPayment = (object: JsonObject): string | undefined =>
  idOf(object.payment_intent) ??
  (isObject(object.charge) ? idOf(object.charge.payment_intent) : undefined) ??
  idOf(object.charge);

function refund(object: JsonObject): Reading {
  const { status } = object;
  if (status === 'succeeded')
    return { status: 'refunded', amount: amountOf(object, 'amount'), reference: originalPayment(object) };
  return not(status === 'failed' || status === 'canceled' ? 'failed' : 'pending', object);
}

function dispute(object: JsonObject): Reading {
  const movements = Array.isArray(object.balance_transactions) ? object.balance_transactions : [];
  // An inquiry takes no money, and a dispute that is won gives it back.
  const isWithdrawn =
    movements.reduce((sum, movement) => sum + movement?.amount, 0) < 0 || object.status === 'lost';
  const event = isWithdrawn && object.status !== 'won' ? 'chargeback' : 'dispute';
  return {
    status: 'disputed',
    event,
    amount: amountOf(object, 'amount'),
    reference: originalPayment(object),
  };
}

const READERS = new Map<unknown, (object: JsonObject, eventType?: unknown) => Reading>([
  ['payment_intent', intent],
  ['charge', charge],
  ['invoice', invoice],
  ['checkout.session', session],
  ['refund', refund],
  ['dispute', dispute],
]);

/** Goes by the `object` member alone: a refund has an amount too. */
export function read(object: JsonObject, eventType?: unknown): Reading {
  return (
    READERS.get(object.object)?.(object, eventType) ?? {
      status: 'unpaid',
      reason: `A Stripe ${quote(object.object)} is not a payment.`,
    }
  );
}
