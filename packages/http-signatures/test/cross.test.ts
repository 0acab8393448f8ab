import { createSecretKey, generateKeyPairSync, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { parseSignatures, signHttpMessage, verifyHttpSignature } from '@peac/http-signatures';
import { generateKey } from '@peac/protocol';
import { createSigner, createVerifier, httpbis } from 'http-message-signatures';
import { describe, expect, onTestFinished, test } from 'vitest';

const secret = createSecretKey(randomBytes(32));
const rsa = generateKeyPairSync('rsa', { modulusLength: 2048 });
const PAIRS = {
  ed25519: generateKeyPairSync('ed25519'),
  'ecdsa-p256-sha256': generateKeyPairSync('ec', { namedCurve: 'P-256' }),
  'ecdsa-p384-sha384': generateKeyPairSync('ec', { namedCurve: 'P-384' }),
  'rsa-v1_5-sha256': rsa,
  'rsa-pss-sha512': rsa,
  'hmac-sha256': { privateKey: secret, publicKey: secret },
};
const jwk = (key) => ({ ...key.export({ format: 'jwk' }), kid: 'k' });
const request = {
  method: 'POST',
  url: 'https://shop.example:8443/a%20b?id=7+8&x',
  headers: { 'x-dict': 'a=1,   b=(x  y)' },
};
const components = [
  '@method',
  '@target-uri',
  '@authority',
  '@path',
  '@query',
  '@query-param;name="id"',
  'x-dict',
  'x-dict;sf',
  'x-dict;key="b"',
];

describe.each(Object.entries(PAIRS))('%s', (alg, { privateKey, publicKey }) => {
  test('http-message-signatures verifies ours', async () => {
    const added = await signHttpMessage(request, { key: jwk(privateKey), components, alg });
    const keyLookup = async () => ({ verify: createVerifier(publicKey, alg) });
    expect(
      await httpbis.verifyMessage({ keyLookup }, { ...request, headers: { ...request.headers, ...added } }),
    ).toBe(true);
  });

  // Its RSA-PSS signer does not use the salt of 64 bytes that RFC 9421, 3.3.1 requires.
  test('we verify what it signs, if that follows the RFC', async () => {
    const signed = await httpbis.signMessage(
      { key: createSigner(privateKey, alg, 'k'), fields: components },
      request,
    );
    const expected =
      alg === 'rsa-pss-sha512' ? { code: 'E_SIGNATURE_INVALID' } : { valid: true, alg, components };
    expect(await verifyHttpSignature(signed, { keys: jwk(publicKey) })).toMatchObject(expected);
  });
});

const key = await generateKey({ kid: 'k' });

test('a fetch Request is signed, and verified from node:http with the raw target', async () => {
  const server = createServer(async (incoming, response) => {
    const { method, url, headersDistinct: headers } = incoming;
    const result = await verifyHttpSignature(
      { method, url, headers, body: await buffer(incoming) },
      { keys: key, origin, required: ['content-digest'] },
    );
    response.end(JSON.stringify(result));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const origin = `http://127.0.0.1:${server.address().port}`;
  const sent = new Request(`${origin}/orders?a=1`, { method: 'POST', body: 'café' });
  const added = await signHttpMessage(sent, {
    key,
    components: ['@method', '@target-uri', 'content-digest'],
  });
  for (const [name, value] of Object.entries(added)) sent.headers.append(name, value);
  expect(await (await fetch(sent)).json()).toMatchObject({ valid: true, bodyVerified: true });
});

test('a response is bound to its request, and its body stays readable', async () => {
  const options = { key, components: ['@status', '@path;req', 'content-digest'] };
  const headers = await signHttpMessage({ status: 200, headers: {}, body: 'ok', request }, options);
  const check = (url) =>
    verifyHttpSignature({ status: 200, headers, body: 'ok', request: { ...request, url } }, { keys: key });
  expect([(await check(request.url)).valid, (await check('https://shop.example/b')).valid]).toEqual([
    true,
    false,
  ]);
  const response = new Response('ok', {
    headers: await signHttpMessage(new Response('ok'), { key, components: ['content-digest'] }),
  });
  expect((await verifyHttpSignature(response, { keys: key })).bodyVerified).toBe(true);
  expect(await response.text()).toBe('ok');
  expect((await verifyHttpSignature(response, { keys: key })).code).toBe('E_RAW_BODY_REQUIRED');
});

test('a body may have 4 MiB', async () => {
  const sign = (size) =>
    signHttpMessage(new Response(new Uint8Array(size)), { key, components: ['content-digest'] });
  expect(await sign(4 * 1024 * 1024)).toHaveProperty('content-digest');
  await expect(sign(4 * 1024 * 1024 + 1)).rejects.toMatchObject({ code: 'E_CONSTRAINT_VIOLATION' });
});

test.each([
  ['signatures', 16, (count) => Array.from({ length: count }, (_, index) => `a${index}=()`).join()],
  ['components', 64, (count) => `a0=(${Array(count).fill('"a"').join(' ')})`],
  ['characters', 16_384, (count) => `a0=();x="${'a'.repeat(count - 10)}"`],
])('the limit on %s is %i', (_, most, input) => {
  const parse = (count) =>
    parseSignatures({
      'signature-input': input(count),
      signature: Array.from({ length: 17 }, (_, index) => `a${index}=::`),
    });
  expect(parse(most)[0].label).toBe('a0');
  expect(() => parse(most + 1)).toThrow(`${most}`);
});

test('an RSA key needs 2048 bits, and an alg from somewhere', async () => {
  const short = jwk(generateKeyPairSync('rsa', { modulusLength: 1024 }).privateKey);
  await expect(
    signHttpMessage(request, { key: short, components, alg: 'rsa-v1_5-sha256' }),
  ).rejects.toMatchObject({ code: 'E_INVALID_KEY' });
  await expect(signHttpMessage(request, { key: jwk(rsa.privateKey), components })).rejects.toThrow(
    'Give the key or the signature an alg',
  );
});
