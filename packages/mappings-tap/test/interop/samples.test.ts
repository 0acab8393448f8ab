import { verifyTap } from '@peac/mappings-tap';
import { createMemoryReplayStore } from '@peac/protocol';
import { expect, test } from 'vitest';
import { interopJson } from '../../../../scripts/testing/index.js';

const check = ({ message, key, now }, more) =>
  verifyTap(message, { keys: { keys: [key] }, now, replayStore: createMemoryReplayStore(), ...more });

test.each(interopJson('samples/tap/requests.json'))('$id', async (sample) => {
  const strict = await check(sample);
  expect([strict.valid, (await check(sample, { visaSample: true })).valid]).toEqual([
    sample.acceptStrict,
    sample.acceptVisaSampleMode,
  ]);
  if (sample.id.startsWith('visa-sample')) expect(strict.message).toContain('set visaSample');
});

test.each(interopJson('samples/rfc9421/web-bot-auth.json'))(
  '$id passes as Web Bot Auth, and only so',
  async (vector) => {
    const sample = { ...vector, now: 1_735_689_610 };
    const result = await check(sample, { webBotAuth: { maxWindow: Number.POSITIVE_INFINITY } });
    expect(result.valid, result.message).toBe(true);
    expect((await check(sample)).code).toBe('E_TAP_TAG_UNKNOWN');
  },
);

test('a signature that covers nothing is refused', async () => {
  const vector = interopJson('samples/rfc9421/vectors.json').find(({ id }) => id === 'B.2.1');
  expect((await check({ ...vector, now: 1_618_884_480 })).valid).toBe(false);
});
