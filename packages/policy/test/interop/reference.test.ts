import { readFileSync } from 'node:fs';
import { evaluate, parsePolicy, policyDigest } from '@peac/policy';
import { expect, test } from 'vitest';
import { interopJson, interopPath } from '../../../../scripts/testing/index.js';

const evaluation = interopJson('fixtures/policy/evaluation.json');
const validation = interopJson('fixtures/policy/validation.json');
const manifests = interopJson('fixtures/discovery/policy-manifest.json').fixtures;
const refusal = (more) => expect.objectContaining({ name: 'PeacError', ...more });

test.each(evaluation.fixtures)(
  'evaluation: $name',
  ({ context: { subject = {}, purpose, licensing_mode }, expected }) => {
    const request = {
      subjectType: subject.type,
      subjectId: subject.id,
      labels: subject.labels,
      purposes: purpose,
      licensingMode: licensing_mode,
    };
    const { decision, rule = null, reason } = evaluate(parsePolicy(evaluation.test_policy), request);
    expect({ decision, rule, reason }).toEqual({
      decision: expected.decision,
      rule: expected.matched_rule ?? null,
      reason: expected.reason ?? reason,
    });
  },
);

test.each(validation.valid_fixtures)('valid: $name', ({ policy }) => {
  expect(parsePolicy(JSON.stringify(policy)).rules.map(({ id }) => id)).toEqual(
    policy.rules.map(({ name }) => name),
  );
});

test.each(validation.invalid_fixtures)(
  'invalid: $name',
  ({ policy, expected: { error_code: code, error_field: field = 'version' } }) => {
    expect(() => parsePolicy(JSON.stringify(policy))).toThrow(
      refusal({ code, pointer: `/${field.replace(/\[(\d)]\./, '/$1/')}` }),
    );
  },
);

test.each(manifests.valid)(
  'manifest: $name',
  ({ input_yaml, input_json, expected: { valid: _, rate_limit, ...expected } }) => {
    const rateLimits = rate_limit ? [{ limit: 100, windowSeconds: 3600 }] : [];
    expect(parsePolicy(input_yaml ?? JSON.stringify(input_json))).toMatchObject({ ...expected, rateLimits });
  },
);

test.each(manifests.invalid)('manifest: $name', ({ input_yaml }) => {
  expect(() => parsePolicy(input_yaml)).toThrow(refusal());
});

test("our digest of a policy is the one in the reference's receipts", () => {
  const receipts = readFileSync(interopPath('minted/receipts.json'), 'utf8').match(
    /eyJ[\w-]+\.eyJ[\w-]+\.[\w-]+/g,
  );
  const digests = receipts.map(
    (jws) =>
      Buffer.from(jws.split('.')[1], 'base64url')
        .toString()
        .match(/"digest":"(sha256:\w+)"/)?.[1],
  );
  expect(digests).toContain(policyDigest(readFileSync(interopPath('minted/policy.json'))));
});
