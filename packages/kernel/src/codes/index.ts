import { BUNDLE_CODES } from './bundle.js';
import { CHAIN_CODES } from './chain.js';
import { COMMERCE_CODES } from './commerce.js';
import { EVIDENCE_CODES } from './evidence.js';
import { HTTP_CODES } from './http.js';
import { LEDGER_CODES } from './ledger.js';
import { PAYMENT_CODES } from './payment.js';
import { POLICY_CODES } from './policy.js';
import { RECEIPT_CODES } from './receipt.js';
import { SIGNATURE_CODES } from './signature.js';

/** Every error code, with its HTTP status and title. */
export const ERROR_CODES = {
  ...RECEIPT_CODES,
  ...EVIDENCE_CODES,
  ...POLICY_CODES,
  ...HTTP_CODES,
  ...BUNDLE_CODES,
  ...CHAIN_CODES,
  ...LEDGER_CODES,
  ...SIGNATURE_CODES,
  ...PAYMENT_CODES,
  ...COMMERCE_CODES,
} as const;

export type ErrorCode = keyof typeof ERROR_CODES;
