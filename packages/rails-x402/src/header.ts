import { fromBase64, parseJwsObject, toBase64 } from '@peac/crypto';
import { type JsonObject, PeacError } from '@peac/kernel';

const MAX_HEADER_LENGTH = 65_536;

/** The value of an x402 header: UTF-8 JSON in standard base64. */
export function encodeX402Header(value: object): string {
  return toBase64(JSON.stringify(value));
}

/** Reads `PAYMENT-REQUIRED`, `PAYMENT-SIGNATURE`, `PAYMENT-RESPONSE` or their version 1 forms. */
export function decodeX402Header(header: string): JsonObject {
  if (header?.length > MAX_HEADER_LENGTH) {
    throw new PeacError(
      'E_CONSTRAINT_VIOLATION',
      `The x402 header is longer than ${MAX_HEADER_LENGTH} characters.`,
    );
  }
  try {
    return parseJwsObject(fromBase64(header.trim()), 'header');
  } catch (cause) {
    throw new PeacError(
      'E_INVALID_FORMAT',
      'An x402 header is a JSON object in standard base64, and this is not one.',
      { cause },
    );
  }
}
