import { PeacError, quote } from '@peac/kernel';
import { rescale } from '@peac/schema';

/** An amount in a token's smallest unit. It is text throughout x402, since a number would lose digits. */
export function parseAtomic(value: unknown, name: string): bigint {
  if (typeof value === 'string' && /^\d{1,128}$/.test(value)) return BigInt(value);
  throw new PeacError(
    'E_PAYMENT_INVALID_AMOUNT',
    `${name} must be a whole number of atomic units, in a string, not ${quote(value)}.`,
  );
}

export function checkDecimals(decimals: number): void {
  if (Number.isInteger(decimals) && decimals >= 0 && decimals <= 64) return;
  throw new PeacError(
    'E_INVALID_CONFIG',
    `decimals must be a whole number up to 64, not ${quote(decimals)}.`,
  );
}

/** A price such as "0.001" in the atomic units of a token. It throws rather than round. */
export function toAtomicAmount(price: string, decimals: number): string {
  checkDecimals(decimals);
  const [, whole, fraction = ''] =
    (typeof price === 'string' && /^(\d{1,64})(?:\.(\d{1,64}))?$/.exec(price)) || [];
  if (whole === undefined) {
    throw new PeacError(
      'E_PAYMENT_INVALID_AMOUNT',
      `A price is decimal text such as "0.001", not ${quote(price)}.`,
    );
  }
  const atomic = rescale(BigInt(whole + fraction), fraction.length, decimals);
  if (atomic !== undefined) return atomic.toString();
  throw new PeacError(
    'E_PAYMENT_INEXACT_AMOUNT',
    `${price} cannot be represented in a token of ${decimals} decimals.`,
  );
}
