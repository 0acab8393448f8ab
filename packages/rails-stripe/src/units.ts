import { currencyExponent, rescale } from '@peac/schema';

// Stripe's own digits, which are not always those of ISO 4217: it gives ISK and UGX two, and MGA none.
const NO_DIGITS = 'BIF CLP DJF GNF JPY KMF KRW MGA PYG RWF VND VUV XAF XOF XPF'.split(' ');
const THREE_DIGITS = 'BHD JOD KWD OMR TND'.split(' ');

/** A Stripe amount in ISO 4217 minor units. Undefined for another kind of currency, or where it would be rounded. */
export function toIsoAmount(amount: number, currency: string): number | undefined {
  const isoDigits = currencyExponent(currency);
  if (isoDigits === undefined) return undefined;
  const digits = NO_DIGITS.includes(currency) ? 0 : THREE_DIGITS.includes(currency) ? 3 : 2;
  const minor = Number(rescale(BigInt(amount), digits, isoDigits));
  return Number.isSafeInteger(minor) ? minor : undefined;
}
