import { verifyLocal } from '@peac/protocol';
import { expect, test } from 'vitest';
import { interopJson, interopPath, peac } from '../../../../scripts/testing/index.js';

const receipts = interopJson('minted/receipts.json');
const keys = interopJson('minted/jwks.json');

test('there are 58 receipts', () => expect(receipts).toHaveLength(58));

test.each(receipts)('the library on $id', async ({ jws, now, options, expect: expected }) => {
  const result = await verifyLocal(jws, keys, { now, ...options });
  expect(result).toMatchObject(expected);
  expect(result.claims).toEqual(expected.claims);
});

test.each(receipts)('the command on $id', async ({ jws, now, options, expect: expected }) => {
  const policy = options?.policyDigest ? ['--policy-digest', options.policyDigest] : [];
  const args = [
    'verify',
    '-',
    '--jwks',
    interopPath('minted/jwks.json'),
    '--now',
    `${now}`,
    '--json',
    ...policy,
  ];
  const { code, stdout } = await peac(args, { input: jws });
  expect(JSON.parse(stdout)).toMatchObject(expected);
  expect(code).toBe(expected.valid ? 0 : 1);
});
