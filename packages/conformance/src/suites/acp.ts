import { type AcpOptions, fromAcp, verifyAcpWebhook } from '@peac/mappings-acp';
import file from '../../../../specs/conformance/acp.json' with { type: 'json' };
import type { Suite } from '../types.js';
import { toPaymentVerdict } from './payment-verdict.js';

export const suite: Suite = {
  file,
  operations: {
    map: ({ object, ...options }: { object: object } & AcpOptions) =>
      toPaymentVerdict(fromAcp(object, options)),
    webhook: ({ body, signature, ...options }: { body: string; signature: string; secret: string }) =>
      verifyAcpWebhook(body, signature, options),
  },
};
