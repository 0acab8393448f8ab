import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import {
  bytesEqual,
  canonicalize,
  computeDigest,
  fromBase64,
  fromBase64url,
  fromHex,
  jsonPayload,
  parseJson,
  parseJws,
  toBase64,
  toBase64url,
  toHex,
  uuidv7,
} from '@peac/crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { platform as node } from '../src/platform/node.js';
import { platform as portable } from '../src/platform/portable.js';

test('encodings agree with Buffer, both ways', () => {
  const codecs = {
    base64: [toBase64, fromBase64],
    base64url: [toBase64url, fromBase64url],
    hex: [toHex, fromHex],
  };
  const property = fc.property(fc.uint8Array(), (bytes) => {
    for (const [name, [encode, decode]] of Object.entries(codecs)) {
      expect(encode(bytes)).toBe(Buffer.from(bytes).toString(name));
      expect([...decode(encode(bytes))]).toEqual([...bytes]);
    }
  });
  fc.assert(property, { seed: 1 });
});

test.each([
  [fromBase64url, 'AA=='],
  [fromBase64url, 'AB'],
  [fromBase64, 'a-_A'],
  [fromBase64, 'AB=='],
  [fromHex, 'abc'],
  [fromHex, '0x'],
])('a decoder refuses what Buffer would make something of (case %#)', (decode, text) => {
  expect(() => decode(text)).toThrow(expect.objectContaining({ code: 'E_INVALID_FORMAT' }));
});

test('browsers get the same bytes as Node', () => {
  const results = (platform, text) => {
    const bytes = platform.utf8(text);
    const hashes = ['sha256', 'sha512', 'sha3-256'].map((name) => platform.hashHex(name, text));
    const encoded = platform.encodeBase64url(bytes);
    return [
      encoded,
      toHex(platform.decodeBase64url(encoded)),
      toHex(platform.hmacSha256(bytes, bytes)),
      hashes,
    ];
  };
  const property = fc.property(fc.string({ unit: 'binary' }), (text) => {
    expect(results(portable, text)).toEqual(results(node, text));
  });
  fc.assert(property, { seed: 2 });
});

test('strict JSON and JCS keep every value', () => {
  const property = fc.property(fc.json({ stringUnit: 'binary' }), (text) => {
    expect(parseJson(text)).toEqual(JSON.parse(text));
    expect(JSON.parse(canonicalize(parseJson(text)))).toEqual(JSON.parse(text));
  });
  fc.assert(property, { seed: 3, numRuns: 500 });
});

test.each([
  ['```json\n{}\n```', 'line 1, column 1 has a Markdown code fence'],
  ['{"url": "https://a.example/#<"\n// ours\n}', 'line 2, column 1 has a comment'],
  ['{“a”: 1}', 'line 1, column 2 has a single or curly quote'],
  ['{"a": NaN}', 'column 7 has a value that JSON does not have'],
  ['["a",\r\n]', 'line 1, column 5 has a comma with nothing after it'],
  ['{"a":\u00a01}', 'column 6 has a character that is not plain ASCII'],
  ['{"a": 1 "b": [2,]}', 'at line 1, column 9'],
])('the fault in %j is named', (text, cause) => expect(() => parseJson(text)).toThrow(cause));

test.each([[Number.NaN], [new Date()], [[undefined]], [1n]])('%s has no canonical form', (value) => {
  expect(() => canonicalize({ value })).toThrow(expect.objectContaining({ code: 'E_EVIDENCE_NOT_JSON' }));
});

test('canonical text is escaped, and names are ordered, as by the engine', () => {
  const unit = fc.constantFrom(...'aZ1 "\\/\0\x1f\x7fé\u2028\ufb33😀', '\ud83d', '\ude00');
  const text = fc.oneof(fc.string({ unit, maxLength: 3 }), fc.string({ unit, minLength: 60, maxLength: 70 }));
  const property = fc.property(fc.uniqueArray(text, { maxLength: 12 }), (names) => {
    const members = names.toSorted().map((name) => `${JSON.stringify(name)}:${JSON.stringify(name)}`);
    expect(canonicalize(Object.fromEntries(names.map((name) => [name, name])))).toBe(`{${members}}`);
  });
  fc.assert(property, { seed: 4, numRuns: 500 });
});

test('a JSON payload is the canonical form of what JSON delivers', () => {
  const named = { toJSON: (key) => ({ z: key, a: new Date(1) }) };
  const odd = fc.constantFrom(
    named,
    Object.assign([1], named),
    Object.assign(new Date(0), named),
    Object.assign(() => {}, named),
    { toJSON: () => undefined },
    { toJSON: () => named },
    { toJSON: 1 },
    JSON.parse('{"__proto__":{"b":1,"a":2}}'),
    new Date(Number.NaN),
    new URL('https://a.example'),
    new (class {
      b = 1;
      a = named;
    })(),
    Buffer.from('a'),
    Symbol('a'),
    () => {},
  );
  const usual = [fc.string(), fc.double(), fc.constantFrom(true, null, undefined)];
  const anything = fc.anything({
    values: [odd, ...usual],
    key: fc.oneof(fc.string(), fc.constantFrom('__proto__', '0')),
    withBoxedValues: true,
    withDate: true,
    withMap: true,
    withNullPrototype: true,
    withSparseArray: true,
    withTypedArray: true,
    maxDepth: 3,
  });
  const property = fc.property(anything, (member) => {
    for (const value of [[member], { member }, named])
      expect(jsonPayload(value)).toBe(canonicalize(JSON.parse(JSON.stringify(value))));
  });
  fc.assert(property, { seed: 5, numRuns: 2000 });
});

test('what JSON cannot send has no payload, and the error has a code', () => {
  let reads = 0;
  const cycle = {
    get first() {
      return ++reads;
    },
    list: [],
  };
  cycle.list.push(cycle);
  expect(() => jsonPayload(cycle)).toThrow(expect.objectContaining({ code: 'E_CONSTRAINT_VIOLATION' }));
  expect(reads).toBe(1);
  for (const value of [undefined, 1n])
    expect(() => jsonPayload(value)).toThrow(expect.objectContaining({ code: 'E_EVIDENCE_NOT_JSON' }));
  expect(() => jsonPayload({ a: [1n] })).toThrow(expect.objectContaining({ pointer: '/a/0' }));
});

test('a stream has the digest of its bytes, however it is cut', async () => {
  const bytes = Buffer.from(Array.from({ length: 70_000 }, (_, index) => index % 251));
  const value = createHash('sha256').update(bytes.subarray(0, 65_536)).digest('hex');
  for (const cut of [0, 1, 65_535, 65_536, 65_537]) {
    const stream = Readable.from([bytes.subarray(0, cut), bytes.subarray(cut)]);
    expect(await computeDigest(stream, { alg: 'sha-256:trunc-64k' })).toEqual({
      alg: 'sha-256:trunc-64k',
      value,
      bytes: 70_000,
    });
  }
  expect(await computeDigest(new Blob(['é']).stream())).toEqual(computeDigest(Uint8Array.of(0xc3, 0xa9)));
});

test('ids are distinct UUIDs of version 7 that begin with the time', () => {
  const ids = Array.from({ length: 2000 }, () => uuidv7(0x0123456789ab));
  expect(new Set(ids).size).toBe(ids.length);
  expect(ids.filter((id) => !/^01234567-89ab-7[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/.test(id))).toEqual(
    [],
  );
});

test('bytes do not equal a longer run that begins with them', () => {
  expect(bytesEqual(Uint8Array.of(1), Uint8Array.of(1, 2))).toBe(false);
});

test.each(['.e30.AA', 'e30.e30', 'e30.e30.AA.AA'])('%s is not a compact JWS', (text) => {
  expect(() => parseJws(text)).toThrow('three parts');
});
