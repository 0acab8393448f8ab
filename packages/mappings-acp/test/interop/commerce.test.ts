import { fromAcp, verifyAcpWebhook } from '@peac/mappings-acp';
import { expect, test } from 'vitest';
import { interopJson } from '../../../../scripts/testing/index.js';

const sample = (name) => interopJson(`samples/acp/${name}.json`);

test.each([
  ['2025-09-29-complete-checkout-session-response', 'ordered', 430, 'USD'],
  ['2025-09-29-webhook-order-create-event', 'ordered'],
  ['2025-09-29-webhook-order-update-event', 'refunded', 100],
  ['2026-04-17-complete-checkout-session-response', 'ordered', 830, 'USD'],
  ['2026-04-17-webhook-order-created', 'ordered', 11_260],
  ['2026-04-17-webhook-order-shipped', 'ordered', 11_260],
  ['2026-04-17-webhook-order-with-refund', 'refunded', 10_760, 'USD'],
  ['2026-04-17-refunded-order', 'refunded', 32_516, 'USD'],
])('%s is %s', (name, status, amount = undefined, currency = undefined) => {
  const { claims, ...result } = fromAcp(sample(name));
  expect([result.status, claims.amt, claims.payment.amount, claims.payment.currency]).toEqual([
    status,
    undefined,
    amount,
    currency,
  ]);
});

test.each([
  'cancel-checkout-session-response',
  'checkout-session-with-payment-declined',
  'complete-checkout-session-request',
  'delegate-payment-request',
  'delegate-payment-success-response',
  'order-level-discount',
])('%s attests nothing', (name) => {
  const object = sample(`2026-04-17-${name}`);
  expect(fromAcp(object.response ?? object)).toEqual({ status: 'unpaid', reason: expect.any(String) });
});

test('the signed webhook verifies in upper-case hex too, until 300 seconds after', () => {
  const { body, headers, secretUtf8: secret } = sample('signed-webhook');
  const [time, signature] = headers['Merchant-Signature'].split(',v1=');
  const check = (age) =>
    verifyAcpWebhook(body, `${time},v1=${signature.toUpperCase()}`, {
      secret,
      now: Number(time.slice(2)) + age,
    });
  expect([fromAcp(check(300).event).status, check(301).code]).toEqual(['refunded', 'E_SIGNATURE_EXPIRED']);
});
