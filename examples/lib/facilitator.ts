// The official x402 facilitator with no chain behind it: it checks the buyer's real signature, and invents a hash.
import { randomBytes } from 'node:crypto';
import { x402Facilitator } from '@x402/core/facilitator';
import type { SettleResponse } from '@x402/core/types';
import { authorizationTypes } from '@x402/evm';
import express from 'express';
import { type Hex, verifyTypedData } from 'viem';
import { listen } from './listen.js';

export const NETWORK = 'eip155:84532';

/** `outcome` changes the answer to a settlement, for example to make it fail. */
export async function startFacilitator(
  outcome: () => Partial<SettleResponse> = () => ({}),
): Promise<{ origin: string; close(): void }> {
  const facilitator = new x402Facilitator().register(NETWORK, {
    scheme: 'exact',
    caipFamily: 'eip155:*',
    getExtra: () => undefined,
    getSigners: () => [],
    async verify({ payload }, { asset, extra }) {
      const { authorization: message, signature } = payload as {
        authorization: { from: Hex };
        signature: Hex;
      };
      const domain = {
        name: String(extra.name),
        version: String(extra.version),
        chainId: 84_532,
        verifyingContract: asset as Hex,
      };
      const signed = { domain, types: authorizationTypes, primaryType: 'TransferWithAuthorization', message };
      return {
        isValid: await verifyTypedData({ ...signed, address: message.from, signature } as never),
        payer: message.from,
      };
    },
    settle: async () => ({
      success: true,
      transaction: `0x${randomBytes(32).toString('hex')}`,
      network: NETWORK,
      ...outcome(),
    }),
  });
  const app = express().use(express.json());
  app.get('/supported', (_, response) => void response.json(facilitator.getSupported()));
  for (const step of ['verify', 'settle'] as const) {
    app.post(
      `/${step}`,
      async ({ body }, response) =>
        void response.json(await facilitator[step](body.paymentPayload, body.paymentRequirements)),
    );
  }
  const { server, origin, close } = await listen();
  server.on('request', app);
  return { origin, close };
}
