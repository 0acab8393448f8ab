import { signJws } from '@peac/crypto';
import {
  createMemoryReplayStore,
  createReport,
  generateKey,
  issue,
  toJwks,
  verify,
  verifyLocal,
} from '@peac/protocol';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';

const signingKey = await generateKey({ kid: 'k1' });
const keys = toJwks(signingKey);
const iss = 'https://api.example.com';
const now = 1_780_000_000;
const receipt = (more) =>
  issue({ iss, amt: 250, cur: 'USD', payment: { rail: 'r' }, now, signingKey, ...more });

describe.each(['0.1', '0.2'])('on wire %s, no single changed character verifies', (wire) => {
  const CHARACTERS = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_.=+/ é'];
  const verifies = async (text) => (await verifyLocal(text, keys, { now })).valid;

  test('at any place', async () => {
    const { jws } = await receipt({ wire });
    expect(await verifies(jws)).toBe(true);
    for (const [at, char] of fc
      .sample(fc.constantFrom(...CHARACTERS), { seed: 1, numRuns: jws.length })
      .entries()) {
      const [before, after] = [jws.slice(0, at), jws.slice(at + 1)];
      expect(await verifies(before + char + after)).toBe(char === jws[at]);
      expect(await verifies(before + after)).toBe(false);
    }
  });

  test('at the end of a part, where base64 has spare bits', async () => {
    const { jws } = await receipt({ wire });
    for (const at of [jws.indexOf('.') - 1, jws.lastIndexOf('.') - 1, jws.length - 1]) {
      for (const char of CHARACTERS)
        expect(await verifies(jws.slice(0, at) + char + jws.slice(at + 1))).toBe(char === jws[at]);
    }
  });
});

test('verification answers any arguments with a specific code', async () => {
  const { jws } = await receipt();
  const refusal = { valid: false, verified: false, code: expect.not.stringMatching('E_INTERNAL') };
  const property = fc.asyncProperty(fc.anything(), async (value) => {
    expect(await verifyLocal(value, keys)).toMatchObject(refusal);
    expect(await verifyLocal(jws, value, { now })).toMatchObject(refusal);
    expect(await verify(value, { keys })).toMatchObject(refusal);
  });
  await fc.assert(property, { seed: 2, numRuns: 200 });
});

test('a revocation added to a key set in use takes effect at once', async () => {
  const { jws } = await receipt();
  const set = structuredClone(keys);
  expect((await verifyLocal(jws, set, { now })).valid).toBe(true);
  set.revoked_keys = [{ kid: 'k1' }];
  expect((await verifyLocal(jws, set, { now })).code).toBe('E_KEY_REVOKED');
});

describe('replay', () => {
  test('of simultaneous uses, one is accepted', async () => {
    const { jws } = await receipt();
    const replayStore = createMemoryReplayStore();
    const results = await Promise.all(
      Array.from({ length: 50 }, () => verify(jws, { keys, now, replayStore })),
    );
    expect(results.filter(({ valid }) => valid)).toHaveLength(1);
  });

  test('a use is remembered for as long as the receipt is fresh, and then makes room', async () => {
    const { jws } = await receipt();
    const replayStore = createMemoryReplayStore({ maxEntries: 1 });
    expect((await verify(jws, { keys, now: now - 300, replayStore })).valid).toBe(true);
    expect((await verify(jws, { keys, now: now + 300, replayStore })).code).toBe('E_RECEIPT_REPLAYED');
    expect(
      (await verify((await receipt({ now: now + 301 })).jws, { keys, now: now + 301, replayStore })).valid,
    ).toBe(true);
  });

  test.each([0, Number.NaN, '10'])('a store cannot have room for %j', (maxEntries) => {
    expect(() => createMemoryReplayStore({ maxEntries })).toThrow('maxEntries must be');
  });

  test('a store that fails, or gives no clear yes, lets nothing in', async () => {
    const { jws } = await receipt();
    const codeWith = async (use) => (await verify(jws, { keys, now, replayStore: { use } })).code;
    expect(await codeWith(() => Promise.reject(new Error('down')))).toBe('E_REPLAY_STORE_UNAVAILABLE');
    expect(await codeWith(() => 'OK')).toBe('E_RECEIPT_REPLAYED');
  });
});

test('a report has fixed bytes, and marks the steps after a failure as skipped', async () => {
  const { jws, ref } = await receipt({ rid: 'r-1' });
  const reportOf = async (options) =>
    createReport(jws, await verifyLocal(jws, keys, { now, ...options }), now);
  const passed = ['format', 'header', 'key', 'signature', 'claims', 'expectations', 'time', 'evidence'];
  expect(JSON.stringify(await reportOf())).toBe(
    JSON.stringify({
      report_version: 'sdk.peac/verification-report/1',
      receipt_ref: ref,
      verified_at: now,
      valid: true,
      receipt: {
        wire: '0.1',
        issuer: iss,
        kid: 'k1',
        id: 'r-1',
        issued_at: now,
        policy_binding: 'unavailable',
      },
      checks: [...passed.map((id) => ({ id, status: 'pass' })), { id: 'policy', status: 'skip' }],
      warnings: [],
    }),
  );
  const { error, checks } = await reportOf({ audience: 'other' });
  expect([error.code, checks.map(({ status }) => status).join(' ')]).toEqual([
    'E_INVALID_AUDIENCE',
    'pass pass pass pass pass fail skip skip skip',
  ]);
});

describe('telemetry', () => {
  test('is told of each success and failure', async () => {
    const telemetry = { onIssue: vi.fn(), onVerify: vi.fn() };
    const { jws, ref } = await receipt({ telemetry });
    await receipt({ telemetry, amt: -1 }).catch(() => {});
    await verifyLocal(jws, keys, { now, telemetry });
    await verifyLocal('junk', keys, { telemetry });
    for (const hook of Object.values(telemetry)) {
      expect(hook.mock.calls.flat()).toMatchObject([
        { ref, issuer: iss, amount: '250' },
        { code: 'E_INVALID_FORMAT' },
      ]);
    }
  });

  test.each([
    ['throws', () => JSON.parse('{')],
    ['rejects', () => Promise.reject(new Error('down'))],
    ['hangs', () => new Promise(() => {})],
  ])('that %s changes nothing', async (_, hook) => {
    const telemetry = { onIssue: hook, onVerify: hook };
    const { jws } = await receipt({ telemetry });
    expect((await verifyLocal(jws, keys, { now, telemetry })).valid).toBe(true);
  });
});

test.each([
  ["a member's name that is too long", `"ext":{"${'x'.repeat(65_537)}":1}`],
  [
    'two copies of a fact that are too deep to compare',
    ['ext', 'extensions'].map((name) => `"${name}":{"a.b/c":${'['.repeat(30_000)}${']'.repeat(30_000)}}`),
  ],
])('signed claims with %s are refused for the limit', async (_, members) => {
  const jws = await signJws(`{"iss":"${iss}","iat":${now},${members}}`, signingKey, 'peac-receipt/0.1');
  expect((await verifyLocal(jws, keys, { now })).code).toBe('E_CONSTRAINT_VIOLATION');
});

test('signJws takes only a signer with a kid', async () => {
  for (const signer of [{ kid: 'k' }, { ...signingKey, kid: '' }])
    await expect(signJws('{}', signer, 'JWT')).rejects.toMatchObject({ code: 'E_INVALID_KEY' });
});
