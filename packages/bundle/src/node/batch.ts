import type { VerifyResult } from '@peac/protocol';
import { type PaymentEntry, toPaymentEntry } from '../totals.js';

export type Verifier = (jws: string) => Promise<VerifyResult>;

/** Indexes are positions in the batch. */
export interface BatchOutcome {
  /** The refusals, and the valid receipts too when they are wanted. */
  readonly results: [index: number, result: VerifyResult][];
  readonly payments: [index: number, entry: PaymentEntry][];
}

/** The same work on the calling thread and in a worker. */
export async function verifyBatch(
  receipts: readonly string[],
  verify: Verifier,
  keepValid: boolean,
): Promise<BatchOutcome> {
  const outcome: BatchOutcome = { results: [], payments: [] };
  for (let index = 0; index < receipts.length; index++) {
    const result = await verify(receipts[index] as string);
    if (keepValid || !result.valid) outcome.results.push([index, result]);
    const entry = result.valid ? toPaymentEntry(result) : undefined;
    if (entry) outcome.payments.push([index, entry]);
  }
  return outcome;
}
