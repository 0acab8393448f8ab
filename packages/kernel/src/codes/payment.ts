import type { CodeTable } from './definition.js';

export const PAYMENT_CODES = {
  E_PAYMENT_INVALID_AMOUNT: [400, 'Amount is not a whole number of units'],
  E_PAYMENT_INEXACT_AMOUNT: [400, 'Amount cannot be represented without rounding'],
} as const satisfies CodeTable;
