import {
  createSignatureBase,
  parseSignatures,
  readMessage,
  verifyHttpSignature,
} from '@peac/http-signatures';
import { expect, test } from 'vitest';
import { interopJson } from '../../../../scripts/testing/index.js';

const vectors = ['vectors', 'web-bot-auth'].flatMap((name) => interopJson(`samples/rfc9421/${name}.json`));
const named = (id) => vectors.find((vector) => vector.id === id);
const parsed = ({ message, label }) => parseSignatures(message.headers).find((each) => each.label === label);
const check = (vector, more) =>
  verifyHttpSignature(vector.message, {
    keys: vector.key,
    label: vector.label,
    algorithms: [vector.alg],
    now: parsed(vector).created + 10,
    ...more,
  });

test('there are 24 vectors', () => expect(vectors).toHaveLength(24));

test.each(vectors)('$id', async (vector) => {
  const result = await check(vector);
  expect(result.valid, result.message).toBe(vector.valid);
  if (vector.valid)
    expect(createSignatureBase(await readMessage(vector.message), parsed(vector).input)).toBe(
      vector.signatureBase,
    );
});

test('behind the proxy, the public origin makes the signature of the client verify', async () => {
  expect((await check(named('4.3-client-after-proxy'), { origin: 'https://example.com' })).valid).toBe(true);
});

test('B.2.4 in DER is named as that', async () => {
  const vector = named('B.2.4');
  const integer = (bytes) => (bytes[0] > 127 ? [2, 33, 0, ...bytes] : [2, 32, ...bytes]);
  const { signature } = parsed(vector);
  const sequence = [...integer(signature.slice(0, 32)), ...integer(signature.slice(32))];
  const der = Buffer.from([48, sequence.length, ...sequence]).toString('base64');
  const headers = vector.message.headers.map(([name, value]) => [name, value.replace(vector.signature, der)]);
  expect(await check({ ...vector, message: { ...vector.message, headers } })).toMatchObject({
    code: 'E_SIGNATURE_ENCODING',
    message: expect.stringContaining('DER'),
  });
});
