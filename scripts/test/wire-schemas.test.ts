// Ajv, reading specs/wire, must reach the verdict of the zod shapes on every vector that a schema can decide.
import { readdirSync, readFileSync } from 'node:fs';
import { builtIn, loadVectors } from '@peac/conformance';
import { decodeReceipt } from '@peac/protocol';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { expect, test } from 'vitest';

const folder = new URL('../../specs/wire/', import.meta.url);
const files = readdirSync(folder).filter((name) => name.endsWith('.schema.json'));
// Each format is backed by a pattern in the same schema.
const ajv = new Ajv2020({ validateFormats: false, strictTypes: false });
for (const name of files) ajv.addSchema(JSON.parse(readFileSync(new URL(name, folder), 'utf8')), name);

const has = (name) => files.includes(`${name}.schema.json`);
const fits = (name, value) => ajv.validate(`${name}.schema.json`, value);

function receiptFits({ jws, options }) {
  const { claims } = decodeReceipt(jws, options);
  if (claims.peac_version === undefined) return fits('receipt-0.1', claims);
  const groups = Object.entries(claims.extensions ?? {}).map(([key, value]) => [
    key.replace('org.peacprotocol/', ''),
    value,
  ]);
  const observations = groups.filter(([name]) => name.includes('-') && has(name));
  return fits('record-0.2', claims) && observations.every(([name, value]) => fits(name, value));
}

const SCHEMA_VERDICT = {
  verify: receiptFits,
  interaction: ({ value }) => fits('interaction', value),
  attestation: ({ value }) =>
    fits(value.type?.startsWith('peac/') ? value.type.slice(5) : 'attestation', value),
  workflow: ({ value }) => fits('workflow', value),
  lifecycle: ({ value }) => fits('lifecycle-observation', value),
  carrier: ({ value }) => fits('carrier', value),
};

const vectors = await loadVectors(['receipts', 'records', 'interaction', 'evidence', 'discovery']);

test('Ajv agrees with zod, except on the vectors marked as beyond a schema', async () => {
  const disagreements = [];
  let compared = 0;
  for (const vector of vectors.filter(({ operation }) => operation in SCHEMA_VERDICT)) {
    const { valid, step, pointer } = await builtIn(vector);
    const isAboutShape =
      step === undefined
        ? vector.operation !== 'verify'
        : step === 'evidence' || (step === 'claims' && pointer !== undefined);
    if (!valid && !isAboutShape) continue;
    compared++;
    if (SCHEMA_VERDICT[vector.operation](vector.input) !== valid) disagreements.push(vector.id);
  }
  expect(disagreements).toEqual(vectors.filter((vector) => vector.beyond_schema).map(({ id }) => id));
  expect(compared).toBeGreaterThan(300);
});

test.each(files)('%s compiles', (name) => {
  expect(fits(name.replace('.schema.json', ''), 'not an object')).toBe(false);
});
