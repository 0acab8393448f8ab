import { hashHex } from '@peac/crypto';
import { type Failure, failure, quote, toFailure } from '@peac/kernel';
import { peekCheckpoint } from './checkpoint.js';
import type { ChainEvent } from './event.js';
import { HashList } from './hash-list.js';
import type { CrossChainRef } from './link.js';
import { parseNote } from './note.js';
import { loggedDigest, type RekorEntry, verifyRekorEntry } from './rekor.js';
import {
  type ChainResult,
  type ChainSource,
  notesOf,
  originOfEvent,
  type WalkOptions,
  walkChain,
} from './verify-chain.js';

/** One chain, verified, with those of its events that are wanted. */
export interface Lane {
  /** `anchored` is how many of its receipts a public log vouches for. */
  result: ChainResult & { readonly anchored: number };
  readonly events: ChainEvent[];
  readonly agents: Set<string>;
  /** Every event's fingerprint, since a reference may cite one that is in another trace. */
  readonly fingerprints: HashList;
  readonly times: { first?: string; last?: string };
}

export interface RekorOptions {
  /** Each must log the SHA-256 of one of the checkpoints. */
  entries: readonly RekorEntry[];
  logKey: string;
}

export const fingerprint = ({
  agent_id,
  episode_id,
  event_hash,
}: Omit<CrossChainRef, 'system_time'>): string =>
  hashHex('sha256', JSON.stringify([agent_id, episode_id, event_hash]));

export async function readLane(
  source: ChainSource,
  options: WalkOptions,
  wanted: (event: ChainEvent) => boolean,
): Promise<Lane> {
  const lane = {
    events: [] as ChainEvent[],
    agents: new Set<string>(),
    fingerprints: new HashList(),
    times: {} as Lane['times'],
  };
  function onEvent(event: ChainEvent): void {
    if (wanted(event)) lane.events.push(event);
    if (!event.receipt || lane.agents.size === 0) lane.agents.add(event.agentId);
    lane.fingerprints.push(
      fingerprint({ agent_id: event.agentId, episode_id: event.episodeId, event_hash: event.hash }),
    );
    lane.times.first ??= event.systemTime;
    lane.times.last = event.systemTime;
  }
  return {
    ...lane,
    result: { ...(await walkChain(source, { ...options, shared: true, onEvent })), anchored: 0 },
  };
}

const originOfLane = ({ result: { agentId = '', trustDomain } }: Lane): string | undefined =>
  originOfEvent({ agentId, trustDomain });

async function anchor(
  lanes: Lane[],
  notes: readonly string[],
  { entries, logKey }: RekorOptions,
): Promise<Failure[]> {
  const problems: Failure[] = [];
  for (const entry of entries) {
    const artifact = notes
      .map((note) => parseNote(note).spelling)
      .find((note) => hashHex('sha256', note) === loggedDigest(entry));
    const result = await verifyRekorEntry(entry, { artifact: artifact ?? '', logKey });
    if (!artifact || !result.valid) {
      problems.push(
        artifact && !result.valid
          ? result
          : failure('E_PROOF_INVALID', 'A Rekor entry logs none of the checkpoints.'),
      );
      continue;
    }
    const { origin, size } = peekCheckpoint(artifact);
    const lane = lanes.find((each) => each.result.valid && originOfLane(each) === origin);
    if (lane) lane.result = { ...lane.result, anchored: Math.max(size, lane.result.anchored) };
  }
  return problems;
}

/** What is wrong with the chains, each alone and taken together. */
export async function checkLanes(
  lanes: Lane[],
  options: WalkOptions & { rekor?: RekorOptions },
): Promise<Failure[]> {
  const problems: Failure[] = [];
  const origins = new Set<string>();
  for (const [index, lane] of lanes.entries()) {
    const { result } = lane;
    const name =
      result.agentId === undefined ? `Chain ${index + 1}` : `The chain of ${quote(result.agentId)}`;
    if (!result.valid) problems.push(failure(result.code, `${name}: ${result.message}`));
    const origin = originOfLane(lane) ?? result.head;
    if (origin !== undefined && origins.size === origins.add(origin).size)
      problems.push(failure('E_CHAIN_REPEATED', `${name} is given twice. Give one chain for each agent.`));
  }
  try {
    for (const { origin, size } of notesOf(options).map(peekCheckpoint)) {
      if (size > 0 && !origins.has(origin))
        problems.push(
          failure(
            'E_CHAIN_MISSING',
            `A checkpoint covers ${size} receipts of ${quote(origin)}, and none of them is here.`,
          ),
        );
    }
    if (options.rekor) problems.push(...(await anchor(lanes, notesOf(options), options.rekor)));
  } catch (error) {
    problems.push(toFailure(error));
  }
  return problems;
}
