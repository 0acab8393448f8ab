import { fromStripe } from '@peac/rails-stripe';
import { expect, test } from 'vitest';
import { interopJson } from '../../../../scripts/testing/index.js';

const sample = (name) => interopJson(`samples/stripe/${name}.json`);

test.each([
  ['payment_intent', 'failed'],
  ['checkout_session', 'unpaid'],
  ['charge', 'authorized'],
  ['refund', 'refunded'],
  ['dispute', 'disputed'],
  ['invoice', 'unpaid'],
  ['event', 'unpaid'],
])('the %s as it stands is %s', (name, status) => {
  const result = fromStripe(sample(name));
  expect([result.status, result.claims?.amt]).toEqual([status, undefined]);
});

test.each([
  ['payment_intent', { status: 'succeeded', amount_received: 700 }],
  ['checkout_session', { payment_status: 'paid', amount_total: 700 }],
  ['charge', { captured: true, amount_captured: 700 }],
  ['invoice', { status: 'paid', amount_paid: 700, amount_paid_off_stripe: 0 }],
])('the %s, once collected, is paid, in an event too, with nothing private', (name, change) => {
  const object = { ...sample(name), currency: 'usd', ...change };
  for (const input of [object, { ...sample('event'), data: { object } }]) {
    const { status, claims } = fromStripe(input);
    expect([status, claims.amt, claims.cur, claims.payment.env]).toEqual(['paid', 700, 'USD', 'test']);
    expect(JSON.stringify(claims)).not.toMatch(/REDACTED|@|last4|address|metadata/);
  }
});
