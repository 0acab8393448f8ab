import { createReceiptView, verifyLocal } from '@peac/protocol';
import { fromX402 } from '@peac/rails-x402';
import { expect, test } from 'vitest';
import { buy, issuer, signingKey } from './buy.js';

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
