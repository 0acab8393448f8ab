import { acpReceiptHeaders, extractAcpReceipt, fromAcp } from '@peac/mappings-acp';
import { createReceiptView, generateKey, issue, verifyLocal } from '@peac/protocol';
import fc from 'fast-check';
import { expect, test } from 'vitest';

const signingKey = await generateKey();

test('no session or order is ever paid, on either wire', async () => {
  const status = fc.constantFrom('completed', 'paid', 'shipped', 'canceled', 'pending', 'failed');
  const adjustment = fc.record({
    type: fc.constantFrom('refund', 'dispute', 'payment'),
    status,
    amount: fc.integer(),
  });
  const totals = fc.maxSafeNat().map((amount) => [{ type: 'total', amount }]);
  const members = {
    id: fc.constant('a'),
    status,
    totals,
    currency: fc.constant('usd'),
    checkout_session_id: fc.constant('b'),
    adjustments: fc.array(adjustment),
  };
  const property = fc.asyncProperty(
    fc.record(members, { requiredKeys: ['id', 'status', 'totals'] }),
    fc.constantFrom('0.1', '0.2'),
    async (object, wire) => {
      const result = fromAcp(object);
      expect([result.status === 'paid', result.claims?.amt]).toEqual([false, undefined]);
      const { jws } = await issue({ iss: 'https://shop.example', ...result.claims, wire, signingKey });
      const received = extractAcpReceipt(new Headers(acpReceiptHeaders(jws))).jws;
      expect(createReceiptView((await verifyLocal(received, signingKey)).claims).payment?.status).toBe(
        result.claims && result.status,
      );
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test('a header may have 4,096 bytes, and a missing one is no error', () => {
  const ofLength = (length) => `a.b.${'c'.repeat(length - 4)}`;
  expect(acpReceiptHeaders(ofLength(4096))['PEAC-Receipt']).toHaveLength(4096);
  expect(() => acpReceiptHeaders(ofLength(4097))).toThrow('4097 bytes');
  expect(extractAcpReceipt({})).toEqual({ valid: true, jws: undefined });
});
