export type { AppendedReceipt, AppendOptions } from './append.js';
export { type Ledger, type LedgerOptions, openLedger } from './ledger.js';
export type { LedgerEntry, LedgerQuery } from './queries.js';
