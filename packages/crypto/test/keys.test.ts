import { generateKeyPairSync } from 'node:crypto';
import { inspect } from 'node:util';
import { generateKey, loadJwks, loadKey, toJwks } from '@peac/crypto';
import { calculateJwkThumbprint } from 'jose';
import { expect, test } from 'vitest';

const { privateKey, publicKey } = generateKeyPairSync('ed25519');
const jwk = privateKey.export({ format: 'jwk' });
const pem = privateKey.export({ format: 'pem', type: 'pkcs8' });
const publicPem = publicKey.export({ format: 'pem', type: 'spki' });

test.each([
  ['a JWK', jwk],
  ['its text', JSON.stringify(jwk)],
  ['its text in UTF-16', Buffer.from(`\ufeff${JSON.stringify(jwk)}\r\n`, 'utf16le')],
  ['a set of one', { keys: [jwk] }],
  ['PEM', pem],
  ['PEM with CRLF, after a comment', `Our key\r\n${pem.replaceAll('\n', '\r\n')}`],
  ['PEM from an environment variable', pem.replaceAll('\n', '\\n')],
  ['the raw seed', Buffer.from(jwk.d, 'base64url')],
])('a private key loads from %s, named by its thumbprint', async (_, input) => {
  expect((await loadKey(input)).exportJwk()).toEqual({
    ...jwk,
    alg: 'EdDSA',
    kid: await calculateJwkThumbprint(jwk),
  });
});

test.each([
  ['a public key', publicPem, 'not a private key'],
  [
    'a P-256 key',
    generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey.export({ format: 'pem', type: 'pkcs8' }),
    'no Ed25519 key',
  ],
  [
    'an encrypted key',
    privateKey.export({ format: 'pem', type: 'pkcs8', cipher: 'aes-128-cbc', passphrase: 'p' }),
    'unencrypted',
  ],
  ['two keys', { keys: [jwk, jwk] }, 'several'],
  ['a file cut short', JSON.stringify(jwk).slice(0, -1), 'not valid JSON'],
])('%s is refused, and the message does not hold the seed', async (_, input, said) => {
  const error = await loadKey(input).catch((thrown) => thrown);
  expect(error).toMatchObject({ code: 'E_INVALID_KEY', message: expect.stringContaining(said) });
  expect(error.message).not.toContain(jwk.d.slice(0, 8));
});

test('public keys load from PEM and from a private JWK, without its private member', async () => {
  const expected = { keys: [{ kty: 'OKP', crv: 'Ed25519', x: jwk.x, alg: 'EdDSA', use: 'sig' }] };
  expect(await loadJwks(publicPem)).toEqual(expected);
  expect(await loadJwks(JSON.stringify(jwk))).toEqual(expected);
  await expect(loadJwks(JSON.stringify({ keys: [{ ...jwk, kty: 'okp' }] }))).rejects.toThrow(
    'It has kty "okp"',
  );
  await expect(loadJwks('{"keys":[]}')).rejects.toMatchObject({ code: 'E_INVALID_KEY' });
});

test('logging or publishing a key does not show its seed', async () => {
  const key = await generateKey({ kid: 'a' });
  expect(inspect(key, { depth: 9, showHidden: true }) + JSON.stringify([key, toJwks(key)])).not.toContain(
    key.exportJwk().d,
  );
  expect(toJwks(key, key).keys).toHaveLength(1);
});
