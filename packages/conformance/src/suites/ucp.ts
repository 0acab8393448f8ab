import type { HttpMessage } from '@peac/http-signatures';
import {
  fromUcp,
  type UcpOptions,
  type UcpWebhookOptions,
  verifyUcpEvidence,
  verifyUcpWebhook,
} from '@peac/mappings-ucp';
import { createMemoryReplayStore } from '@peac/protocol';
import file from '../../../../specs/conformance/ucp.json' with { type: 'json' };
import type { Suite } from '../types.js';
import { fakeNetwork, type NetworkDescription } from './fake-network.js';
import { toPaymentVerdict } from './payment-verdict.js';

interface Input extends UcpWebhookOptions {
  requests: HttpMessage[];
  network?: NetworkDescription;
}

async function deliver({ requests, network, ...options }: Input): Promise<object> {
  const { requested, ...transport } = fakeNetwork(network);
  const replayStore = createMemoryReplayStore();
  let result = {};
  for (const request of requests)
    result = await verifyUcpWebhook(request, { ...options, ...transport, replayStore });
  return { ...result, requested };
}

export const suite: Suite = {
  file,
  operations: {
    map: ({ object, ...options }: { object: object } & UcpOptions) =>
      toPaymentVerdict(fromUcp(object, options)),
    deliver,
    evidence: ({ text }: { text: string }) => verifyUcpEvidence(text),
  },
};
