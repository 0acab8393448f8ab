import { createHash } from 'node:crypto';
import { captureInteraction, startInteraction } from '@peac/protocol';
import { validateInteraction } from '@peac/schema';
import { afterEach, expect, test, vi } from 'vitest';

const call = { kind: 'tool.call', executor: { platform: 'custom' }, tool: { name: 'search' } };
const hashed = (text, redaction) => ({
  digest: {
    alg: 'sha-256',
    value: createHash('sha256').update(text).digest('hex'),
    bytes: Buffer.byteLength(text),
  },
  redaction,
});
afterEach(() => vi.useRealTimers());

test('by default only digests are kept', async () => {
  const { value, evidence } = await captureInteraction({ ...call, input: 'café' }, async () => ({ hits: 1 }));
  expect(value).toEqual({ hits: 1 });
  expect(evidence).toMatchObject({
    input: hashed('café', 'hash_only'),
    output: hashed('{"hits":1}', 'hash_only'),
    result: { status: 'ok' },
  });
  expect(evidence.extensions).toBeUndefined();
  expect(validateInteraction(evidence)).toMatchObject({ valid: true, warnings: [] });
});

test.each([
  [Object.assign(new Error('password=1'), { code: 'ENOENT' }), { status: 'error', error_code: 'ENOENT' }],
  [new RangeError('x'), { status: 'error', error_code: 'RangeError' }],
  [undefined, { status: 'error', error_code: 'Error' }],
  [new DOMException('x', 'TimeoutError'), { status: 'timeout' }],
  [new DOMException('x', 'AbortError'), { status: 'canceled' }],
])('%s is recorded and rethrown unchanged, even if storing it fails', async (error, result) => {
  const onEvidence = vi.fn(() => Promise.reject(new Error('disk full')));
  await expect(captureInteraction({ ...call, onEvidence }, () => Promise.reject(error))).rejects.toBe(error);
  expect(onEvidence.mock.calls[0][0].result).toEqual(result);
});

test('a clock that is set back does not change the duration', () => {
  vi.useFakeTimers({ now: new Date('2026-01-01T12:00:00Z'), toFake: ['Date', 'performance'] });
  const capture = startInteraction(call);
  vi.advanceTimersByTime(250);
  vi.setSystemTime(0);
  expect(capture.finish()).toMatchObject({ completed_at: '2026-01-01T12:00:00.250Z', duration_ms: 250 });
});

const recorded = (input, plaintextTools = ['search']) =>
  startInteraction({ ...call, input, plaintextTools }).finish();

test('plaintext needs the tool on the allowlist, and at most 4 KiB', () => {
  const text = 'a'.repeat(4096);
  expect(recorded(text)).toMatchObject({
    input: hashed(text, 'plaintext_allowlisted'),
    extensions: { 'sdk.peac/plaintext': { input: text } },
  });
  for (const evidence of [recorded(`${text}a`), recorded('a', ['other']), recorded('a', 'searches')]) {
    expect([evidence.input.redaction, evidence.extensions]).toEqual(['hash_only', undefined]);
  }
});

test.each([
  `sk_test_${'a'.repeat(20)}`,
  '{"api_key": "x"}',
  `Bearer ${'a'.repeat(20)}`,
  'postgres://user:word@db.example/a',
  `AKIA${'A'.repeat(16)}`,
])('plaintext like %s is withheld', (secret) => {
  const evidence = recorded(secret);
  expect([evidence.input, evidence.extensions]).toEqual([hashed(secret, 'redacted'), undefined]);
});
