import type { HttpMessage } from '@peac/http-signatures';
import { type TapOptions, verifyTap } from '@peac/mappings-tap';
import { createMemoryReplayStore } from '@peac/protocol';
import file from '../../../../specs/conformance/tap.json' with { type: 'json' };
import type { Suite } from '../types.js';
import { fakeNetwork, type NetworkDescription } from './fake-network.js';

interface Input extends TapOptions {
  requests: HttpMessage[];
  network?: NetworkDescription;
  store?: boolean;
}

async function present({ requests, network, store = true, ...options }: Input): Promise<object> {
  const { requested, ...transport } = fakeNetwork(network);
  const replayStore = store ? createMemoryReplayStore() : undefined;
  let result = {};
  for (const request of requests)
    result = await verifyTap(request, { ...options, ...transport, replayStore });
  return { ...result, requested };
}

export const suite: Suite = { file, operations: { present } };
