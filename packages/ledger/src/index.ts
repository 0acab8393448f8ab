export type { AppendedReceipt, AppendOptions } from './draft.js';
export { type Ledger, type LedgerOptions, openLedger } from './ledger.js';
export type { LedgerEntry, LedgerQuery } from './queries.js';
