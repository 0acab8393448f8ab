import { readdirSync } from 'node:fs';
import { withoutUndefined } from '@peac/kernel';
import { expect, test } from 'vitest';
import { interopPath } from '../../../../scripts/testing/index.js';
import { cases } from './cases.js';

/** Where we differ on purpose: the reason, then each case with our result, which is a code or `valid`. */
const DIFFERENCES = {
  'Wire 0.1 requires only iss and iat, and its aud is any text': {
    'parse/edge-attestation-with-accidental-amt': 'valid',
    'parse/invalid-partial-commerce-amt-only': 'valid',
    'issue/missing-audience': 'valid',
    'issue/http-audience': 'valid',
    'issue/missing-reference': 'valid',
  },
  'Verification keeps an unknown claim, with a warning': {
    'parse/edge-unknown-top-level-keys': 'valid',
    'invalid/extra-field': 'valid',
  },
  'We verify both wires': { 'wire-02/wire01-receipt-rejected-by-verifyLocal': 'valid' },
  'With no key given or in the environment, the key is not found': {
    'wire-02/reject-missing-public-key': 'E_KEY_NOT_FOUND',
  },
  "The reference's own code contradicts the fixture, and we do as the code does": {
    'purpose/invalid-hyphen': 'valid',
    'verifier/pointer-http-rejected': 'E_VERIFY_INVALID_TRANSPORT',
    'wire-02/reject-unknown-peac-version': 'E_WIRE_VERSION_MISMATCH',
    'wire-02/boundary-type-max-length': 'E_INVALID_FORMAT',
  },
  'It expects type_unregistered for the payment type, which is registered': {
    'wire-02/unknown-extension-preserved-with-warning': 'valid',
  },
  'Not a complete input: it needs a service that keeps disputes and their targets': {
    'dispute/runtime-duplicate-dispute': 'valid',
    'dispute/runtime-target-not-found-receipt': 'valid',
    'dispute/runtime-target-not-found-attribution': 'valid',
    'dispute/runtime-target-not-found-identity': 'valid',
  },
};

const ours = Object.assign({}, ...Object.values(DIFFERENCES));

test.each(cases)('$id', async ({ id, expected, run }) => {
  const result = await run();
  if (!(id in ours)) return expect(result, result.message).toMatchObject(withoutUndefined(expected));
  expect(result).not.toMatchObject(withoutUndefined(expected));
  expect(result.code ?? 'valid').toBe(ours[id]);
});

test('every folder is replayed, here or by the package that it concerns', () => {
  const folders = readdirSync(interopPath('fixtures'), { withFileTypes: true }).filter((entry) =>
    entry.isDirectory(),
  );
  const replayed = new Set(cases.map(({ id }) => id.split('/')[0]));
  expect(folders.map(({ name }) => name).filter((name) => !replayed.has(name))).toEqual(['bundle', 'policy']);
});

test('every listed difference is a case', () => {
  expect(Object.keys(ours).filter((id) => !cases.some((each) => each.id === id))).toEqual([]);
});
