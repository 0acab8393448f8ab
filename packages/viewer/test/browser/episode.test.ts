import { createBundle } from '@peac/bundle';
import { expect, test } from 'vitest';
import { agent, chain, checkpoint, cite } from '../../../../scripts/vectors/chains.mjs';
import { file, headline, NOW, startViewer, texts } from './fixtures.js';

const { open } = await startViewer();
const [a, b, c] = ['a', 'b', 'c'].map(agent);
const keys = { keys: [a.jwk, b.jwk, c.jwk] };
const first = chain(a, [{}, {}]);
const second = chain(b, [cite(first[1])]);
const third = chain(c, [cite(second[0])]);
const bundle = async (name, receipts, checkpoints) =>
  file(name, await createBundle({ receipts, keys, checkpoints, createdAt: NOW }));
const lines = (...receipts) => file('receipts.txt', receipts.flat().join('\n'));

test("the agents' bundles give one episode, with a lane for each, and a box opens its receipt", async () => {
  const page = await open({
    files: [
      await bundle('c.zip', third),
      await bundle('a.zip', first, [checkpoint(a, first)]),
      await bundle('b.zip', second),
    ],
    keys,
  });
  expect([await texts(page, '.lane text'), await texts(page, '.arrow text')]).toEqual([
    ['a', 'b', 'c'],
    ['✓ verified', '✓ verified'],
  ]);
  expect(await page.textContent('#episodes')).toMatch(/The end is not attested.*Whole up to its checkpoint/);
  await page.locator('.event').last().press('Enter');
  expect(await page.textContent('.receipt[open]')).toContain('https://c.example');
});

test('a withheld chain cannot be checked, and a forged link fails the verdict', async () => {
  const withheld = await open({ files: [lines(first, third)], keys, now: NOW });
  expect([await headline(withheld), await texts(withheld, '.arrow text')]).toEqual([
    'All 3 receipts are genuine',
    ['? cannot be checked'],
  ]);
  const forged = await open({
    files: [lines(first, chain(b, [cite(first[1], { event_hash: '0'.repeat(64) })]))],
    keys,
    now: NOW,
  });
  expect([(await headline(forged)).slice(0, 9), await texts(forged, '.arrow text')]).toEqual([
    'Not valid',
    ['✕ broken'],
  ]);
});

test('with self-asserted keys no link is called verified', async () => {
  const page = await open({ files: [await bundle('all.zip', [...first, ...second])] });
  expect([await texts(page, '.arrow text'), await page.locator('.genuine').count()]).toEqual([
    ['? consistent'],
    0,
  ]);
});
