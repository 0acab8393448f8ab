import {
  attachA2aReceipt,
  declareA2aExtension,
  extractA2aReceipts,
  verifyA2aReply,
} from '@peac/mappings-acp';
import type { VerifyOptions } from '@peac/protocol';
import file from '../../../../specs/conformance/a2a.json' with { type: 'json' };
import type { Suite } from '../types.js';

interface Card {
  capabilities: { extensions: { uri: string; required: boolean }[] };
}

export const suite: Suite = {
  file,
  operations: {
    attach: ({ holder, receipt, earlier }: { holder: object; receipt: string; earlier?: object }) =>
      attachA2aReceipt(holder, receipt, { earlier }),
    extract: ({ value }: { value: object }) => ({ receipts: extractA2aReceipts(value) }),
    declare: ({ card }: { card: Card }) => ({
      extensions: declareA2aExtension(card).capabilities.extensions.map(({ uri, required }) => ({
        uri,
        required,
      })),
    }),
    verify: ({ sent, reply, ...options }: { sent: object; reply: object } & VerifyOptions) =>
      verifyA2aReply(sent, reply, options),
  },
};
