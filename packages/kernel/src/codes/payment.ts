import type { CodeTable } from './definition.js';

export const PAYMENT_CODES = {} as const satisfies CodeTable;
