import type { CodeTable } from './definition.js';

export const LEDGER_CODES = {} as const satisfies CodeTable;
