import { keysIn } from '@peac/http-signatures';
import { fromUcp, verifyUcpEvidence, verifyUcpWebhook } from '@peac/mappings-ucp';
import { createMemoryReplayStore } from '@peac/protocol';
import { expect, test } from 'vitest';
import { interopJson } from '../../../../scripts/testing/index.js';

const sample = (name) => interopJson(`samples/ucp/${name}.json`);
const webhooks = sample('signed-webhooks');
const options = (key) => ({
  businesses: ['https://merchant.example'],
  fetch: async () => Response.json({ signing_keys: [key] }),
  allowUnsignedHeaders: true,
});

test.each(webhooks)('$id verifies, and again from its evidence', async ({ message, key }) => {
  const result = await verifyUcpWebhook(message, options(key));
  expect(result).toMatchObject({ valid: true, order: JSON.parse(message.body) });
  expect(await verifyUcpEvidence(result.evidence)).toMatchObject({ valid: true, order: result.order });
  expect((await verifyUcpWebhook({ ...message, body: `${message.body} ` }, options(key))).valid).toBe(false);
});

test("the specification's example has unsigned headers, so a new Webhook-Id is still a duplicate", async () => {
  const { message, key } = webhooks.find(({ id }) => id === 'rfc9421-as-in-order-example');
  const shared = { ...options(key), replayStore: createMemoryReplayStore() };
  const again = {
    ...message,
    headers: message.headers.map(([name, value]) => [name, name === 'Webhook-Id' ? 'other' : value]),
  };
  expect((await verifyUcpWebhook(message, { ...shared, allowUnsignedHeaders: false })).message).toContain(
    'set allowUnsignedHeaders',
  );
  expect(await verifyUcpWebhook(message, shared)).toMatchObject({
    unsigned: ['ucp-agent', 'webhook-id', 'webhook-timestamp'],
    duplicate: false,
  });
  expect(await verifyUcpWebhook(again, shared)).toMatchObject({ valid: true, duplicate: true });
});

test.each([
  ['2026-01-11-order', 'refunded', 3000, undefined],
  ['2026-01-23-order', 'refunded', 3000, undefined],
  ['2026-04-08-order', 'refunded', 3000, 'USD'],
  ['2026-01-23-checkout-completed', 'ordered', 5400, 'USD'],
  ['2026-04-08-checkout-completed', 'ordered', 5400, 'USD'],
])('%s is %s', (name, status, amount, currency) => {
  const { claims, ...result } = fromUcp(sample(name));
  expect([result.status, claims.amt, claims.payment.amount, claims.payment.currency]).toEqual([
    status,
    undefined,
    amount,
    currency,
  ]);
});

test.each(['2026-01-11', '2026-01-23', '2026-04-08', 'draft'])(
  'the keys of the %s profile are found',
  (version) => {
    const profile = sample(`${version}-business-profile`);
    expect(keysIn(profile)).toEqual(profile.signing_keys ?? profile.keys);
  },
);
