import { readFileSync } from 'node:fs';
import { createBundle, verifyBundle } from '@peac/bundle';
import { expect, test } from 'vitest';
import { interopJson, interopPath } from '../../../../scripts/testing/index.js';
import { textOf } from '../helpers.js';

const minted = interopJson('minted/bundles/index.json');
const read = (...parts) => readFileSync(interopPath(...parts));

test('the reference minted 13 bundles', () => expect(minted).toHaveLength(13));

test.each(minted)('$zip gives the report of the reference', async ({ zip, report, now, recommendation }) => {
  const result = await verifyBundle(read('minted/bundles', zip), { now });
  expect(result.report).toEqual(interopJson('minted/bundles', report));
  expect(result).toMatchObject({ valid: recommendation === 'valid', trust: 'self-asserted', warnings: [] });
});

test("the reference's receipt is bound to the policy in its bundle, under its published keys", async () => {
  const result = await verifyBundle(read('minted/bundles/head-valid-policy.zip'), {
    keys: interopJson('minted/jwks.json'),
  });
  expect(result).toMatchObject({ valid: true, trust: 'pinned' });
  expect(result.receipts.filter((each) => each.result.policyBinding === 'verified')).toHaveLength(1);
});

test("from the reference's inputs we write its receipts, and its manifest but for id and keys", async () => {
  const theirs = read('minted/bundles/head-valid-no-policy.zip');
  const manifest = JSON.parse(textOf(theirs, 'manifest.json'));
  const ours = await createBundle({
    receipts: textOf(theirs, 'receipts.ndjson').trim().split('\n').reverse(),
    keys: JSON.parse(textOf(theirs, 'keys/keys.json')),
    createdAt: Date.parse(manifest.created_at) / 1000,
    createdBy: manifest.created_by,
    disputeRef: manifest.dispute_ref,
  });
  const written = JSON.parse(textOf(ours, 'manifest.json'));
  expect(textOf(ours, 'receipts.ndjson')).toBe(textOf(theirs, 'receipts.ndjson'));
  // keys.json has the same members in another order, so its hash differs, and with it the content hash.
  const { bundle_id, content_hash } = manifest;
  written.files[0].sha256 = manifest.files[0].sha256;
  expect(JSON.stringify({ ...written, bundle_id, content_hash })).toBe(JSON.stringify(manifest));
});

test.each(interopJson('fixtures/bundle/vectors/manifest.json').vectors)(
  'fixture $vector_id',
  async (vector) => {
    const { valid, report } = await verifyBundle(read('fixtures/bundle/vectors', vector.file));
    const expected = read(
      'fixtures/bundle/expected',
      vector.expected_report_hash_file ?? vector.expected_error_file,
    )
      .toString()
      .trim();
    expect(valid).toBe(vector.expected_valid);
    if (valid) expect(report.report_hash).toBe(expected);
    else expect(report.receipts.flatMap(({ errors }) => errors)).toEqual([expected]);
  },
);
