import { loadVectors, runVector } from '@peac/conformance';
import { ERROR_CODES } from '@peac/kernel';
import { expect, test } from 'vitest';

const vectors = await loadVectors();

test.each(vectors.map((vector) => [`${vector.suite}/${vector.id}`, vector]))('%s', async (_, vector) => {
  const { status, message } = await runVector(vector);
  expect(message).toBeUndefined();
  expect(status).toBe('passed');
});

test('every error code is the expected result of a vector', () => {
  const covered = new Set(vectors.flatMap(({ expected }) => [expected.code, expected.reason]));
  expect(Object.keys(ERROR_CODES).filter((code) => !covered.has(code))).toEqual([]);
});

test('each vector has its own id, a stated requirement and something to compare', () => {
  const names = vectors.map(({ suite, id }) => `${suite}/${id}`);
  expect(names.filter((name, index) => names.indexOf(name) !== index)).toEqual([]);
  const incomplete = vectors.filter(
    ({ requirementText, expected }) => !requirementText || Object.keys(expected).length === 0,
  );
  expect(incomplete.map(({ id }) => id)).toEqual([]);
});
