import { orThrow } from '@peac/kernel';
import {
  createMemoryReplayStore,
  fetchPointedReceipt,
  readHttpTransport,
  validateCarrier,
  verify,
} from '@peac/protocol';
import file from '../../../../specs/conformance/discovery.json' with { type: 'json' };
import type { Suite } from '../types.js';
import { fakeNetwork, type NetworkDescription } from './fake-network.js';
import { toVerdict } from './verdict.js';

interface LiveInput {
  /** Presented in turn to one verifier. The result is the last one's. */
  receipts: string[];
  allowlist?: string[];
  now: number;
  network?: NetworkDescription;
  replay_capacity?: number;
}

async function verifyLive({
  receipts,
  allowlist,
  now,
  network,
  replay_capacity: maxEntries,
}: LiveInput): Promise<object> {
  const { requested, ...transport } = fakeNetwork(network);
  const replayStore = maxEntries === undefined ? undefined : createMemoryReplayStore({ maxEntries });
  let verdict = {};
  for (const jws of receipts)
    verdict = toVerdict(await verify(jws, { ...transport, issuerAllowlist: allowlist, now, replayStore }));
  return { ...verdict, requested };
}

async function receive(
  input: Parameters<typeof readHttpTransport>[0] & { network?: NetworkDescription },
): Promise<object> {
  const { profile, receipts, pointer } = orThrow(readHttpTransport(input));
  return {
    valid: true,
    profile,
    receipts: pointer ? [await fetchPointedReceipt(pointer, fakeNetwork(input.network))] : receipts,
  };
}

export const suite: Suite = {
  file,
  operations: {
    'verify-live': verifyLive,
    receive,
    carrier: ({ value }: { value: unknown }) => validateCarrier(value),
  },
};
