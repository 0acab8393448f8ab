import { get } from 'node:http';
import { bindToHolder } from '@peac/middleware';
import { createPeacFetch } from '@peac/middleware/client';
import { createReceiptView, generateKey, issue } from '@peac/protocol';
import { describe, expect, test, vi } from 'vitest';
import { BIG, FRAMEWORKS, OPEN, serve, signingKey } from './frameworks.js';

const peacFetch = createPeacFetch({ allowLoopback: true, purposes: ['search'] });
const httpOf = ({ claims }) => createReceiptView(claims).extensions['sdk.peac/http'];

describe.each(Object.keys(FRAMEWORKS))('%s', (name) => {
  test('publishes its terms and keys', async () => {
    const { origin } = await serve(name);
    const read = async (path) => (await fetch(`${origin}/.well-known/${path}`)).text();
    expect(await read('peac.txt')).toBe(OPEN);
    expect(JSON.parse(await read('jwks.json')).keys).toEqual([
      expect.not.objectContaining({ d: expect.anything() }),
    ]);
    expect(JSON.parse(await read('peac-issuer.json')).jwks_uri).toBe(`${origin}/.well-known/jwks.json`);
  });

  test('each response has a receipt for its very bytes', async () => {
    const { origin, stored, errors } = await serve(name);
    const post = {
      method: 'POST',
      body: JSON.stringify({ q: 'é'.repeat(40_000) }),
      headers: { 'content-type': 'application/json' },
    };
    for (const [path, init, status, body] of [
      ['/report?key=secret', {}, 200, 'café'.repeat(500)],
      ['/report', { method: 'HEAD' }, 200, ''],
      ['/echo', post, 200, `{"got":${post.body}}`],
      ['/big', {}, 200, BIG],
      ['/fail', {}, 500],
    ]) {
      const response = await peacFetch(origin + path, init);
      expect(await response.receipt(), path).toMatchObject({ status: 'verified' });
      const text = await response.text();
      expect([response.status, text === (body ?? text)]).toEqual([status, true]);
      if (path.includes('?'))
        expect([response.headers.getSetCookie(), response.headers.get('peac-purpose-applied')]).toEqual([
          ['a=1', 'b=2'],
          'search',
        ]);
    }
    expect(createReceiptView(stored[2].claims).interaction.input.digest.bytes).toBe(
      Buffer.byteLength(post.body),
    );
    expect([JSON.stringify(stored).includes('secret'), errors]).toEqual([false, []]);
  });

  test('a 402 is paid, and the receipt gets in once, and only with its key', async () => {
    const { origin } = await serve(name, { price: { '/report': { amount: 250, currency: 'USD' } } });
    let jws: string;
    async function pay({ resource: aud, prices: [{ amount: amt, currency: cur }], holder }) {
      ({ jws } = await issue({
        ...bindToHolder(
          { iss: origin, aud, amt, cur, payment: { rail: 'card', reference: 'p1', env: 'live' } },
          holder,
        ),
        signingKey,
      }));
      expect(await (await fetch(aud, { headers: { 'PEAC-Receipt': jws } })).json()).toMatchObject({
        status: 402,
        reason: 'E_DPOP_INVALID',
      });
      return jws;
    }
    const buyer = createPeacFetch({
      allowLoopback: true,
      dpopKey: await generateKey(),
      pay: (challenge) => jws ?? pay(challenge),
    });
    const paid = await buyer(`${origin}/report`);
    expect([paid.status, paid.headers.get('cache-control'), (await paid.receipt()).status]).toEqual([
      200,
      'private, no-store',
      'verified',
    ]);
    const again = await buyer(`${origin}/report`);
    expect([again.status, (await again.receipt()).status, (await again.json()).reason]).toEqual([
      402,
      'verified',
      'E_RECEIPT_REPLAYED',
    ]);
  });

  test('a rate limit is stated, and then enforced', async () => {
    const { origin, stored } = await serve(name, {
      policy: `${OPEN}rate_limit: 1/minute`,
      clock: () => 1_800_000_015,
    });
    const [first, second] = [
      await fetch(`${origin}/report`),
      await fetch(`${origin}/report`, { headers: { 'x-forwarded-for': '192.0.2.1' } }),
    ];
    expect([
      first.status,
      first.headers.get('ratelimit-remaining'),
      second.status,
      second.headers.get('retry-after'),
    ]).toEqual([200, '0', 429, '45']);
    expect([second.headers.get('content-type'), stored.length]).toEqual(['application/problem+json', 1]);
  });

  test('events arrive before the stream ends, and get periodic and last receipts', async () => {
    const gate = { open() {} };
    async function* events() {
      const opened = new Promise((open) => Object.assign(gate, { open }));
      yield 'data: one\n\n';
      await opened;
      yield* ['data: tw', 'o\n\n', 'data: unfinished'];
    }
    const { origin, stored } = await serve(name, { streamReceiptSeconds: 0 }, events);
    const response = await peacFetch(`${origin}/events`);
    let text = '';
    for await (const chunk of response.body) {
      text += Buffer.from(chunk);
      gate.open();
    }
    expect(text.replace(/: peac-receipt .*\n\n?/g, '')).toBe('data: one\n\ndata: two\n\ndata: unfinished\n');
    expect(httpOf((await response.receipt()).receipt).stream).toMatchObject({
      end: 'complete',
      part: stored.length - 1,
    });
    expect(stored.length).toBeGreaterThan(2);
  });

  test('a stream that the client leaves gets its last receipt, and is not read ahead without end', async () => {
    let made = 0;
    async function* events() {
      for (; ; made++) yield `data: ${'x'.repeat(60_000)}\n\n`;
    }
    const { origin, stored, errors } = await serve(name, {}, events);
    const request = get(`${origin}/events`, () => {}).on('error', () => {});
    await vi.waitFor(() => expect(made).toBeGreaterThan(3));
    await new Promise((resume) => setTimeout(resume, 300));
    request.destroy();
    await vi.waitFor(() => expect(httpOf(stored.at(-1)).stream.end).toBe('canceled'));
    expect([made < 1000, errors]).toEqual([true, []]);
  });

  test('a receipt that cannot be stored fails the request, and leaks nothing', async () => {
    const { origin, errors } = await serve(name, { onReceipt: () => Promise.reject(new Error('secret')) });
    for (const path of ['/report', '/big']) {
      const response = await fetch(origin + path);
      expect([
        response.status,
        response.headers.getSetCookie(),
        response.headers.has('peac-receipt'),
      ]).toEqual([503, [], false]);
      expect(await response.json()).toEqual({
        code: 'E_RECEIPT_NOT_STORED',
        status: 503,
        title: expect.any(String),
        type: expect.any(String),
      });
    }
    expect(errors.map(({ cause }) => cause.message)).toEqual(['secret', 'secret']);
  });

  test('a big receipt goes by pointer', async () => {
    const { origin } = await serve(name, { extensions: () => ({ 'com.example/notes': 'n'.repeat(5000) }) });
    const response = await peacFetch(`${origin}/report`);
    expect([response.headers.has('peac-receipt'), (await response.receipt()).status]).toEqual([
      false,
      'verified',
    ]);
  });
});
