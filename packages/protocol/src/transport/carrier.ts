import { toBytes } from '@peac/crypto';
import { attempt, LIMITS, orThrow, PeacError, type Result } from '@peac/kernel';
import { assertCarrierShape, type Carrier } from '@peac/schema';
import { receiptRef } from '../verify/decode.js';

export interface CarrierOptions {
  /** The largest carrier, as JSON. Default 65,536, which is the limit for MCP, A2A and UCP. */
  maxBytes?: number;
}

/** Checks a carrier's shape and size, and that its receipt has its ref. It does not verify the receipt. */
export function validateCarrier(
  value: unknown,
  { maxBytes = LIMITS.carrierBytes }: CarrierOptions = {},
): Result<{ carrier: Carrier }> {
  return attempt(() => {
    assertCarrierShape(value);
    const size = toBytes(JSON.stringify(value)).length;
    if (size > maxBytes)
      throw new PeacError('E_INVALID_CARRIER', `The carrier has ${size} bytes; ${maxBytes} are allowed.`);
    if (value.receipt_jws !== undefined && receiptRef(value.receipt_jws) !== value.receipt_ref) {
      throw new PeacError('E_INVALID_CARRIER', 'receipt_ref is not the digest of receipt_jws.', {
        pointer: '/receipt_ref',
      });
    }
    return { carrier: value };
  });
}

/** Wraps a receipt for another protocol's metadata, in the reference implementation's form. */
export function createCarrier(jws: string, options?: CarrierOptions): Carrier & { receipt_jws: string } {
  const carrier = { receipt_ref: receiptRef(jws), receipt_jws: jws.trim() };
  orThrow(validateCarrier(carrier, options));
  return carrier;
}
