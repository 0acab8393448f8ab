import { createReceiptView, generateKey, verifyLocal } from '@peac/protocol';
import { createX402Hook, fromX402 } from '@peac/rails-x402';
import { HTTPFacilitatorClient, x402ResourceServer } from '@x402/core/server';
import { ExactEvmScheme as ExactBuyer } from '@x402/evm/exact/client';
import { ExactEvmScheme } from '@x402/evm/exact/server';
import { paymentMiddleware } from '@x402/express';
import { wrapFetchWithPayment, x402Client } from '@x402/fetch';
import express from 'express';
import { generatePrivateKey, privateKeyToAccount } from 'viem/accounts';
import { expect, onTestFinished, test, vi } from 'vitest';
import { NETWORK, startFacilitator } from '../lib/facilitator.js';
import { listen } from '../lib/listen.js';

const issuer = 'https://api.example.com';
const signingKey = await generateKey();

/** A whole round trip with the official client, server and facilitator. */
async function buy({ price = '$0.25', outcome = {}, status = 200, ...options } = {}) {
  const [facilitator, shop] = await Promise.all([startFacilitator(() => outcome), listen()]);
  onTestFinished(() => [facilitator.close(), shop.close()]);
  const [onReceipt, onError] = [vi.fn(), vi.fn()];
  const seller = new x402ResourceServer(new HTTPFacilitatorClient({ url: facilitator.origin }))
    .register(NETWORK, new ExactEvmScheme())
    .onAfterSettle(createX402Hook({ issuer, signingKey, onReceipt, onError, ...options }));
  const routes = {
    'GET /report': { accepts: { scheme: 'exact', price, network: NETWORK, payTo: `0x${'1'.repeat(40)}` } },
  };
  shop.server.on(
    'request',
    express().use(paymentMiddleware(routes, seller), (_, response) =>
      response.status(status).send('The report'),
    ),
  );
  const url = `${shop.origin}/report?token=private`;
  const buyer = new x402Client().register(NETWORK, new ExactBuyer(privateKeyToAccount(generatePrivateKey())));
  const challenge = await fetch(url);
  const response = await wrapFetchWithPayment(fetch, buyer)(url);
  return { challenge, response, jws: response.headers.get('PEAC-Receipt'), onReceipt, onError };
}

test.each(['0.1', '0.2'])('a paid response has a receipt on wire %s, for the public URL', async (wire) => {
  const { challenge, response, jws, onReceipt } = await buy({ wire, facilitator: 'loopback' });
  const { claims } = await verifyLocal(jws, signingKey, { audience: `${issuer}/report` });
  const { reference } = fromX402({ requirements: challenge.headers, settlement: response.headers }).claims
    .payment;
  expect(createReceiptView(claims)).toMatchObject({
    wire,
    payment: { status: 'paid', amount: '25', currency: 'USD', env: 'test', reference },
  });
  expect([await response.text(), onReceipt.mock.calls.map(([receipt]) => receipt.jws)]).toEqual([
    'The report',
    [jws],
  ]);
});

test.each([
  [
    'a failed settlement',
    { outcome: { success: false, errorReason: 'insufficient_funds', transaction: '' } },
    402,
  ],
  ['a pending settlement', { outcome: { success: false, errorReason: 'settlement_pending' } }, 402],
  ['a handler that fails', { status: 500 }, 500],
])('%s yields no receipt', async (_, options, status) => {
  const { response, jws, onReceipt } = await buy(options);
  expect([response.status, jws, onReceipt.mock.calls]).toEqual([status, null, []]);
});

test('a receipt too big for a header is stored and reported, and the buyer keeps the response', async () => {
  const { response, jws, onReceipt, onError } = await buy({ facilitator: 'f'.repeat(12_000) });
  expect([response.status, jws, onReceipt.mock.calls.length]).toEqual([200, null, 1]);
  expect(onError.mock.calls[0][0].code).toBe('E_CONSTRAINT_VIOLATION');
});
