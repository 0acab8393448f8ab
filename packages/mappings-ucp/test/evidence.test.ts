import { generateKeyPairSync } from 'node:crypto';
import { signHttpMessage } from '@peac/http-signatures';
import { fromUcp, verifyUcpEvidence, verifyUcpWebhook } from '@peac/mappings-ucp';
import { generateKey, issue } from '@peac/protocol';
import { expect, test, vi } from 'vitest';

const now = 1_780_000_000;
const signingKey = await generateKey();
const newKey = (kid) => ({
  ...generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey.export({ format: 'jwk' }),
  kid,
});
const profileOf = (...keys) => ({ signing_keys: keys.map(({ d, ...key }) => key) });
const businesses = ['https://shop.example'];

async function webhook(key, amount = 980) {
  const body = JSON.stringify({
    id: 'o-1',
    checkout_id: 'c-1',
    currency: 'USD',
    totals: [{ type: 'total', amount }],
  });
  const message = {
    method: 'POST',
    url: 'https://platform.example/hook',
    headers: { 'content-type': 'application/json', authorization: 'private' },
    body,
  };
  const added = await signHttpMessage(message, {
    key,
    created: now,
    components: ['@method', '@authority', '@path', 'content-type', 'content-digest'],
  });
  return new Request(message.url, { ...message, headers: { ...message.headers, ...added } });
}

test('a new key is fetched after a minute, and no sooner', async () => {
  const [first, second] = [newKey('a'), newKey('b')];
  const fetch = vi
    .fn()
    .mockResolvedValueOnce(Response.json(profileOf(first)))
    .mockResolvedValueOnce(Response.json(profileOf(second)));
  const codeAt = async (key, later) =>
    (await verifyUcpWebhook(await webhook(key), { businesses, fetch, now: now + later })).code;
  expect([
    await codeAt(first, 0),
    await codeAt(second, 59),
    await codeAt(second, 60),
    await codeAt(first, 61),
  ]).toEqual([undefined, 'key_not_found', undefined, 'key_not_found']);
});

test.each(['0.1', '0.2'])(
  'a receipt on wire %s binds its evidence, so other evidence cannot stand in',
  async (wire) => {
    const receive = async (key, amount) =>
      verifyUcpWebhook(await webhook(key, amount), { businesses, profile: profileOf(key), now });
    const { order, evidence } = await receive(newKey('a'));
    const { claims } = await issue({
      iss: 'https://platform.example',
      ...fromUcp(order, { evidence }).claims,
      wire,
      signingKey,
    });
    expect(evidence).not.toContain('private');
    expect(await verifyUcpEvidence(Buffer.from(`\ufeff${evidence}\r\n`), { claims })).toMatchObject({
      valid: true,
      order,
    });
    const madeUp = (await receive(newKey('a'), 1)).evidence;
    expect((await verifyUcpEvidence(madeUp)).valid).toBe(true);
    expect((await verifyUcpEvidence(madeUp, { claims })).code).toBe('digest_mismatch');
  },
);
