import { hashHex } from '@peac/crypto';
import { createReceiptView, type VerifiedReceipt } from '@peac/protocol';
import { formatAmount, type PaymentView } from '@peac/schema';

/** The sum of one issuer's payments in one currency or token, and one environment. */
export interface Total {
  readonly issuer: string;
  /** `live`, `test`, or absent when the receipts do not say. Different ones are never added up. */
  readonly env?: string;
  /** An ISO 4217 code. A total has this or `asset`. */
  readonly currency?: string;
  readonly asset?: string;
  readonly network?: string;
  readonly decimals?: number;
  /** Whole minor units, or atomic units of `asset`, as a decimal string of any size. */
  readonly amount: string;
  readonly payments: number;
}

export interface Totals {
  readonly totals: readonly Total[];
  /** Receipts for a payment that an earlier receipt already showed. They are not added again. */
  readonly repeatedPayments: number;
  /** Paid receipts that are in no total: they state no amount, or came after a limit was reached. */
  readonly untotalledPayments: number;
}

/** A paid receipt as the totals need it, small enough to pass between threads. `group` is empty with no amount. */
export type PaymentEntry = readonly [fingerprint: string, group: string, amount: string];

const MAX_GROUPS = 10_000;
const MAX_PAYMENTS = 3_000_000;

// Most receipts fall in the group of the one before, and spelling it anew is a fifth of the work of a total.
let last: { issuer: string; env: string | undefined; currency: string; group: string } | undefined;

function currencyGroup(issuer: string, env: string | undefined, currency: string): string {
  if (last?.issuer !== issuer || last.env !== env || last.currency !== currency)
    last = { issuer, env, currency, group: JSON.stringify({ issuer, env, currency }) };
  return last.group;
}

function groupOf(issuer: string, payment: PaymentView): [group: string, amount: string] {
  const { amount, currency, amountAtomic, asset, network, decimals, env } = payment;
  if (amount !== undefined && currency !== undefined) return [currencyGroup(issuer, env, currency), amount];
  if (amountAtomic === undefined || asset === undefined) return ['', ''];
  return [JSON.stringify({ issuer, env, asset, network, decimals }), amountAtomic];
}

export function toPaymentEntry({ claims, issuer, id }: VerifiedReceipt): PaymentEntry | undefined {
  const { payment } = createReceiptView(claims);
  if (payment?.status !== 'paid') return undefined;
  const { rail, reference, env } = payment;
  // A capture and its settlement, or a receipt issued again, name the same payment on the rail.
  const identity = reference === undefined ? [issuer, id] : [issuer, env === 'test', rail, reference];
  return [hashHex('sha256', JSON.stringify(identity)).slice(0, 16), ...groupOf(issuer, payment)];
}

/** A set of 64-bit fingerprints in a flat table, at an eighth of the memory of a `Set` of strings. */
class Fingerprints {
  #slots = new Uint32Array(2 * 256);
  size = 0;

  /** The slot that holds the fingerprint, or the empty one where it belongs. */
  #find(high: number, low: number): number {
    const mask = this.#slots.length - 2;
    let at = low & mask;
    while (this.#slots[at] !== 0 && (this.#slots[at] !== high || this.#slots[at + 1] !== low))
      at = (at + 2) & mask;
    return at;
  }

  #put(high: number, low: number): void {
    const at = this.#find(high, low);
    this.#slots[at] = high;
    this.#slots[at + 1] = low;
  }

  add(fingerprint: string): 'new' | 'repeated' | 'full' {
    // Zero marks an empty slot.
    const high = Number.parseInt(fingerprint.slice(0, 8), 16) || 1;
    const low = Number.parseInt(fingerprint.slice(8), 16);
    if (this.#slots[this.#find(high, low)] !== 0) return 'repeated';
    if (this.size === MAX_PAYMENTS) return 'full';
    this.#put(high, low);
    if (++this.size > this.#slots.length * 0.375) {
      const old = this.#slots;
      this.#slots = new Uint32Array(old.length * 2);
      for (let at = 0; at < old.length; at += 2)
        if (old[at] !== 0) this.#put(old[at] as number, old[at + 1] as number);
    }
    return 'new';
  }
}

interface Sum {
  amount: bigint;
  payments: number;
}

export class Tally {
  readonly #seen = new Fingerprints();
  readonly #sums = new Map<string, Sum>();
  #repeated = 0;
  #untotalled = 0;

  #sumOf(group: string): Sum | undefined {
    const sum = this.#sums.get(group);
    if (sum || this.#sums.size === MAX_GROUPS) return sum;
    return this.#sums.set(group, { amount: 0n, payments: 0 }).get(group);
  }

  /** Returns false for a payment that was seen before. */
  add([fingerprint, group, amount]: PaymentEntry): boolean {
    const status = this.#seen.add(fingerprint);
    if (status === 'repeated') {
      this.#repeated++;
      return false;
    }
    // A payment that cannot be remembered could be counted twice, so it is not counted.
    const sum = status === 'new' && group !== '' ? this.#sumOf(group) : undefined;
    if (sum) {
      sum.amount += BigInt(amount);
      sum.payments++;
    } else this.#untotalled++;
    return true;
  }

  result(): Totals {
    const totals = [...this.#sums]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(
        ([group, { amount, payments }]): Total => ({
          ...JSON.parse(group),
          amount: amount.toString(),
          payments,
        }),
      );
    return { totals, repeatedPayments: this.#repeated, untotalledPayments: this.#untotalled };
  }
}

/** Adds up verified receipts that say `paid`, exactly, and each payment once. */
export function totalPayments(receipts: Iterable<VerifiedReceipt>): Totals {
  const tally = new Tally();
  for (const receipt of receipts) {
    const entry = receipt.valid ? toPaymentEntry(receipt) : undefined;
    if (entry) tally.add(entry);
  }
  return tally.result();
}

/** A total in its currency's units, such as `12.50 USD`. A token of unknown decimals stays in atomic units. */
export function formatTotal({ amount, currency, asset, network, decimals }: Total): string {
  if (currency !== undefined) return formatAmount(amount, currency);
  const token = network === undefined ? `${asset}` : `${asset} on ${network}`;
  return decimals === undefined
    ? `${amount} atomic units of ${token}`
    : formatAmount(amount, token, decimals);
}
