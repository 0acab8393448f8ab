import { existsSync, readFileSync } from 'node:fs';
import { openLedger } from '@peac/ledger';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../scripts/testing/index.js';
import { contract, open } from './contract.js';

const { path, write } = scratchFolder();
let files = 0;

contract(() => path(`${++files}.db`));

test('a file that is no ledger is named and left alone, and reading creates none', async () => {
  await expect(open(write('notes.txt', 'some notes'.repeat(99)))).rejects.toThrow(
    /notes.txt.*not a database/,
  );
  expect(readFileSync(path('notes.txt'), 'utf8')).toBe('some notes'.repeat(99));
  await expect(openLedger({ url: path('none.db') })).rejects.toThrow('no such file');
  expect(existsSync(path('none.db'))).toBe(false);
});

test('a closed ledger is one file, which can be copied', async () => {
  const ledger = await open(path('closed.db'));
  await ledger.append({});
  await ledger.close();
  expect(await (await open(write('copy.db', readFileSync(path('closed.db'))))).size()).toBe(1);
});

test.each([
  { url: 'mysql://db/x' },
  { url: '' },
  { issuer: undefined },
  { trustDomain: 'https://other.example' },
  { agentId: '' },
  { agentID: 'a' },
])('%o is refused', async (bad) => {
  await expect(open(path('bad.db'), bad)).rejects.toMatchObject({ code: 'E_INVALID_CONFIG' });
});
