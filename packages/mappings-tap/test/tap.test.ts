import { signTap, verifyTap } from '@peac/mappings-tap';
import {
  createMemoryReplayStore,
  createReceiptView,
  generateKey,
  issue,
  toJwks,
  verifyLocal,
} from '@peac/protocol';
import { expect, test } from 'vitest';

const key = await generateKey({ kid: 'agent-1' });
const keys = toJwks(key);

async function signed(options, init) {
  const request = new Request('https://shop.example/cart?session=private', init);
  for (const [name, value] of Object.entries(await signTap(request, { key, ...options })))
    request.headers.set(name, value);
  return request;
}

test('of simultaneous uses of one request, one passes', async () => {
  const [request, replayStore] = [await signed(), createMemoryReplayStore()];
  const results = await Promise.all(
    Array.from({ length: 30 }, () => verifyTap(request, { keys, replayStore })),
  );
  expect(results.map(({ code }) => code).filter((code) => code !== 'E_TAP_NONCE_REPLAY')).toEqual([
    undefined,
  ]);
});

test('a nonce is remembered through the last second of the signature', async () => {
  const [request, replayStore] = [await signed({ now: 1000, lifetime: 480 }), createMemoryReplayStore()];
  expect((await verifyTap(request, { keys, replayStore, now: 1000 })).valid).toBe(true);
  expect((await verifyTap(request, { keys, replayStore, now: 1480 })).code).toBe('E_TAP_NONCE_REPLAY');
  await expect(signed({ lifetime: 481 })).rejects.toMatchObject({ code: 'E_INVALID_CONFIG' });
});

test('a request with two signatures does not pass twice', async () => {
  const [first, second] = [await signed(), await signed()];
  for (const name of ['signature', 'signature-input'])
    first.headers.append(name, second.headers.get(name).replace('sig1=', 'sig2='));
  const replayStore = createMemoryReplayStore();
  expect((await verifyTap(first, { keys, replayStore })).valid).toBe(true);
  expect((await verifyTap(first, { keys, replayStore })).code).toBe('E_TAP_NONCE_REPLAY');
});

test('a body can be signed too, and is still there to read', async () => {
  const request = await signed(
    { tag: 'agent-payer-auth', components: ['@method', 'content-digest'] },
    { method: 'POST', body: '{"sku":1}' },
  );
  const options = { keys, replayStore: createMemoryReplayStore() };
  expect((await verifyTap(new Request(request.clone(), { body: '{"sku":2}' }), options)).code).toBe(
    'E_DIGEST_MISMATCH',
  );
  expect(await verifyTap(request, options)).toMatchObject({ valid: true, bodyVerified: true });
  expect(await request.json()).toEqual({ sku: 1 });
});

test("a bot's key is found through its own directory", async () => {
  const request = await signed({ tag: 'web-bot-auth', agent: 'https://bot.example' });
  const options = {
    issuerAllowlist: ['https://bot.example'],
    webBotAuth: true,
    replayStore: createMemoryReplayStore(),
  };
  expect(await verifyTap(request, { ...options, fetch: async () => Response.json(keys) })).toMatchObject({
    valid: true,
    directory: 'https://bot.example/.well-known/http-message-signatures-directory',
  });
});

test.each(['0.1', '0.2'])(
  'the attestation goes into a receipt on wire %s, without the query',
  async (wire) => {
    const { attestation } = await verifyTap(await signed(), { keys, replayStore: createMemoryReplayStore() });
    const { jws } = await issue({
      iss: 'https://shop.example',
      attestations: [attestation],
      wire,
      signingKey: key,
    });
    const { claims } = await verifyLocal(jws, keys);
    expect(createReceiptView(claims).attestations).toMatchObject([
      { type: 'peac/agent-identity', evidence: { agent_id: 'agent-1' } },
    ]);
    expect(JSON.stringify(claims)).not.toContain('private');
  },
);
