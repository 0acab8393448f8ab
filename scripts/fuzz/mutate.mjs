const WORDS = [
  ...'"\\{}[](),:;=.-+/*@ \t\r\n\0\ufeff\u2014\u2028é😀\uffff',
  ...[
    '\\u0000',
    '\\ud800',
    '\\u0061',
    '\\"',
    '"__proto__":',
    '"a":1,',
    '==',
    '\r\n',
    '../',
    ';req',
    ';key="a"',
    ';sf',
  ],
  ...[
    'null',
    'true',
    '[]',
    '{}',
    '""',
    '-0',
    '1e400',
    '1.0',
    '9007199254740992',
    'ff',
    '00',
    'PK\x03\x04',
    'PK\x05\x06',
  ],
].map((word) => Buffer.from(word));
const EXTREMES = [0, 1, 0x7f, 0x80, 0xff];
const VALUES = [
  null,
  true,
  -1,
  0,
  0.5,
  2 ** 53,
  '',
  'x',
  '0',
  'a'.repeat(300),
  [],
  [null],
  [[]],
  {},
  { a: null },
];

/** The same seed gives the same inputs. */
export function createMutator(seed, corpus) {
  let state = Math.imul(seed, 0x9e3779b1) || 1;
  /** A whole number below `limit`, by Marsaglia's xorshift. */
  function below(limit) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * limit);
  }
  const pick = (list) => list[below(list.length)];
  function piece(bytes) {
    const start = below(bytes.length);
    return bytes.subarray(start, start + 1 + below(pick([4, 16, 200])));
  }

  /** Each gives what to put in, and how many bytes that replaces. */
  const EDITS = [
    (bytes, at) => [Buffer.of(bytes[at] ^ (1 << below(8))), 1],
    () => [Buffer.of(below(256)), below(2)],
    () => [Buffer.alloc(4, pick(EXTREMES)), 4],
    () => [pick(WORDS), 0],
    () => [pick(WORDS), 1 + below(6)],
    () => [Buffer.alloc(0), 1 + below(pick([2, 20, 2000]))],
    (bytes) => [piece(bytes), 0],
    () => [piece(pick(corpus)), below(16)],
    () => [Buffer.alloc(below(pick([8, 8, 100, 3000])), pick(WORDS)), 0],
  ];

  function mutate(original) {
    let bytes = Buffer.from(original);
    for (let count = pick([1, 1, 1, 2, 3, 8]); count > 0; count--) {
      const at = below(bytes.length + 1);
      const [added, removed] = pick(EDITS)(bytes, at);
      bytes = Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]);
    }
    return bytes;
  }

  /** A copy of JSON data with one value replaced or removed. Edits of bytes seldom get past the syntax. */
  function reshape(value) {
    const keys = typeof value === 'object' && value !== null ? Object.keys(value) : [];
    if (keys.length === 0 || below(6) === 0) return pick([...VALUES, undefined]);
    const key = pick(keys);
    return Object.assign(Array.isArray(value) ? [] : {}, value, { [key]: reshape(value[key]) });
  }

  return { below, pick, mutate, reshape, next: () => mutate(pick(corpus)) };
}
