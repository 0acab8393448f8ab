// A platform keeps a UCP webhook as evidence. The business changes its keys, and an auditor still verifies it.
import assert from 'node:assert/strict';
import { createBundle, verifyBundle } from '@peac/bundle';
import { signHttpMessage } from '@peac/http-signatures';
import { fromUcp, verifyUcpEvidence, verifyUcpWebhook } from '@peac/mappings-ucp';
import { generateKey, issue, orThrow, toJwks } from '@peac/protocol';
import { listen } from './lib/listen.js';

const [businessKey, signingKey] = await Promise.all([generateKey(), generateKey()]);
let published = toJwks(businessKey).keys;
const business = await listen();
business.server.on('request', (_, response) => response.end(JSON.stringify({ signing_keys: published })));

// The business signs an order.
const order = {
  id: 'order-1',
  checkout_id: 'checkout-1',
  currency: 'EUR',
  totals: [{ type: 'total', amount: 5400 }],
};
const headers = {
  'content-type': 'application/json',
  'ucp-agent': `profile="${business.origin}/.well-known/ucp"`,
};
const webhook = {
  method: 'POST',
  url: 'https://platform.example.com/orders',
  headers,
  body: JSON.stringify(order),
};
const components = ['@method', '@authority', '@path', 'content-digest', ...Object.keys(headers)];
Object.assign(headers, await signHttpMessage(webhook, { key: businessKey, components }));

// The platform verifies it, and bundles the evidence with a receipt that binds it.
const trust = { businesses: [business.origin], allowLoopback: true };
const { order: received, evidence } = orThrow(await verifyUcpWebhook(webhook, trust));
const { jws } = await issue({
  iss: 'https://platform.example.com',
  ...fromUcp(received, { evidence }).claims,
  signingKey,
});
const keys = toJwks(signingKey);
const zip = await createBundle({ receipts: [jws], keys, files: { 'ucp-order-1.json': evidence } });

// An hour on, the key is no longer published. Then the business is gone.
published = toJwks(await generateKey()).keys;
assert.equal((await verifyUcpWebhook(webhook, { ...trust, now: Date.now() / 1000 + 3600 })).valid, false);
business.close();

const bundle = await verifyBundle(zip, { keys });
assert(bundle.valid);
const receipt = bundle.receipts[0]?.result;
assert(receipt?.valid);
const again = orThrow(
  await verifyUcpEvidence(bundle.files['ucp-order-1.json'] ?? '', { claims: receipt.claims }),
);
console.log(`${again.profileUrl} signed`, again.order);
