import {
  type ChainOptions,
  type ConsistencyProof,
  createCheckpoint,
  type EpisodeOptions,
  type InclusionProof,
  proveConsistency,
  proveInclusion,
  reconstructEpisode,
  verifyChain,
  verifyConsistency,
  verifyInclusion,
} from '@peac/chain';
import { tick } from '@peac/chain/log';
import { type Jwk, type KeySource, loadKey } from '@peac/crypto';
import file from '../../../../specs/conformance/chain.json' with { type: 'json' };
import type { Suite } from '../types.js';

async function episode(input: { trace_id: string; chains: string[][] } & EpisodeOptions): Promise<object> {
  const result = await reconstructEpisode(input.trace_id, input.chains, input);
  const { events, links, chains } = result;
  return {
    ...result,
    order: events.map(({ id }) => id),
    links: links.map(({ status }) => status),
    anchored: chains.map(({ anchored }) => anchored),
  };
}

export const suite: Suite = {
  file,
  operations: {
    verify: (input: { receipts: string[] } & ChainOptions) => verifyChain(input.receipts, input),
    checkpoint: async ({ receipts, key }: { receipts: string[]; key: Jwk }) => ({
      note: await createCheckpoint(receipts, await loadKey(key)),
    }),
    prove: ({ receipts, sequence, from }: { receipts: string[]; sequence?: number; from: number }) =>
      sequence ? proveInclusion(receipts, sequence) : proveConsistency(receipts, from),
    inclusion: (input: { receipt: string; proof: InclusionProof; checkpoint: string; keys: KeySource }) =>
      verifyInclusion(input.receipt, input.proof, input),
    consistency: (input: { older: string; newer: string; proof: ConsistencyProof; keys: KeySource }) =>
      verifyConsistency(input.older, input.newer, input.proof, input),
    episode,
    tick: ({ last, wall_ms, seen }: { last: string; wall_ms: number; seen: string }) => ({
      time: String(tick(BigInt(last), wall_ms, BigInt(seen))),
    }),
  },
};
