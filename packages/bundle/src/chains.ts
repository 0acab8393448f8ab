import { type ChainResult, indexEpisodes, splitChains } from '@peac/chain';
import { type Failure, quote, type Warning } from '@peac/kernel';
import { createReceiptView } from '@peac/protocol';
import type { BundledReceipt } from './check-receipts.js';
import { type Entries, entriesIn } from './entries.js';
import type { Keyring } from './keys.js';
import { BUNDLE_LIMITS, checkCount, PATHS } from './layout.js';

export type BundledChain = ChainResult;

export function checkpointsIn(entries: Entries): string[] {
  const files = entriesIn(entries, PATHS.checkpoints);
  checkCount(files.length, BUNDLE_LIMITS.checkpoints, 'checkpoints');
  return files.map(([, bytes]) => new TextDecoder().decode(bytes));
}

/** A bundle may hold an excerpt of a chain. With that chain's checkpoint, it must hold all that the checkpoint covers. */
export async function checkChains(
  receipts: readonly BundledReceipt[],
  entries: Entries,
  keyring: Keyring,
  now: number,
): Promise<{ chains: readonly BundledChain[]; problems: readonly Failure[]; warnings: Warning[] }> {
  const chained = receipts.filter(
    ({ result }) => result.valid && 'sdk.peac/chain' in createReceiptView(result.claims).extensions,
  );
  const results = new Map(chained.map(({ jws, result }) => [jws, result]));
  const options = {
    keys: keyring.deciding,
    checkpoints: checkpointsIn(entries),
    excerpts: true,
    verified: (jws: string) => results.get(jws),
    now,
  };
  const { chains, problems } = await indexEpisodes(splitChains(results.keys()), options);
  const warnings = chains.flatMap(({ agentId, warnings: own }) =>
    own.map(({ code, message }) => ({ code, message: `The chain of ${quote(agentId)}: ${message}` })),
  );
  return { chains, problems, warnings };
}
