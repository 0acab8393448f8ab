import { existsSync, readFileSync } from 'node:fs';
import { createBundle, verifyBundle } from '@peac/bundle';
import { openLedger } from '@peac/ledger';
import { generateKey } from '@peac/protocol';
import { expect, test } from 'vitest';
import { peac, scratchFolder } from '../../../scripts/testing/index.js';

const { dir, path, write } = scratchFolder();
const run = (line) => peac(line.split(' '), { cwd: dir });
const signingKey = await generateKey();
write('key.jwk', signingKey.exportJwk());
const ledger = await openLedger({
  url: path('a.db'),
  issuer: 'https://shop.example',
  signingKey,
  wire: '0.2',
});
const receipts = await Promise.all(
  ['p1', 'p2', 'p\u001b3'].map((reference) =>
    ledger.append({ amt: 250, cur: 'USD', payment: { rail: 'card', reference } }),
  ),
);
const checkpoint = await ledger.checkpoint();
await ledger.close();

test('list and show', async () => {
  const [all, one, shown, absent] = await Promise.all(
    [
      'list a.db',
      'list a.db --payment p2 --json',
      `show a.db ${receipts[0].claims.jti}`,
      'show a.db nothing',
    ].map((line) => run(`ledger ${line}`)),
  );
  expect([all.stdout.match(/2\.50 USD paid/g).length, all.stdout.includes('\u001b')]).toEqual([3, false]);
  expect(JSON.parse(one.stdout)).toEqual({ jws: receipts[1].jws, ref: receipts[1].ref, sequence: 2 });
  expect([shown.stdout.slice(0, 5), shown.stdout.includes(receipts[0].jws), absent.code]).toEqual([
    'VALID',
    true,
    1,
  ]);
});

test('an exported chain verifies, and a checkpoint exposes its shortened copy', async () => {
  await Promise.all([
    run('ledger export a.db --out a.txt'),
    run('ledger checkpoint a.db --key key.jwk --out note.txt'),
  ]);
  write('short.txt', Buffer.from(`\uFEFF${receipts[0].jws}\r\n`, 'utf16le'));
  const [whole, alone, short] = await Promise.all(
    ['a.txt --checkpoint note.txt', 'short.txt', 'short.txt --checkpoint note.txt'].map((line) =>
      run(`chain verify ${line} --jwks key.jwk`),
    ),
  );
  expect([whole, alone, short]).toMatchObject([
    { code: 0, stdout: expect.stringContaining('A checkpoint attests the end') },
    { code: 0, stdout: expect.stringContaining('The end is not attested') },
    { code: 1, stdout: expect.stringContaining('Receipts 2 to 3 are missing') },
  ]);
});

test('an exported bundle carries the chain and its checkpoint, in a form that the reference reads', async () => {
  expect(await run('ledger export a.db --key key.jwk --out a.zip')).toEqual({
    code: 0,
    stdout: 'Wrote a.zip: 3 receipts.\n',
    stderr: '',
  });
  expect(await verifyBundle(readFileSync(path('a.zip')), { keys: signingKey })).toMatchObject({
    valid: true,
    chains: [{ endAttested: true }],
    checkpoints: [checkpoint],
    warnings: [],
  });
});

test('a bundle may hold an excerpt, but not under a checkpoint', async () => {
  const verify = async (checkpoints) =>
    verifyBundle(await createBundle({ receipts: [receipts[1].jws], keys: signingKey, checkpoints }));
  expect(await verify([])).toMatchObject({ valid: true, warnings: [{ code: 'chain_excerpt' }] });
  expect(await verify([checkpoint])).toMatchObject({ valid: false, code: 'E_CHAIN_MISSING' });
});

test('nothing is written for a missing ledger or an empty export, or over the ledger', async () => {
  const results = await Promise.all(
    ['list none.db', 'export a.db --payment none --out none.txt', 'export a.db --out a.db'].map((line) =>
      run(`ledger ${line}`),
    ),
  );
  expect([
    ...results.map(({ code }) => code),
    existsSync(path('none.db')),
    existsSync(path('none.txt')),
  ]).toEqual([2, 2, 2, false, false]);
});

test('the demonstration tells its story, and the commands that it prints succeed', async () => {
  const { code, stdout, stderr } = await run('demo');
  expect([
    code,
    stderr,
    stdout.match(/: caught\./g).length,
    existsSync(path('peac-demo/evidence.html')),
  ]).toEqual([0, '', 2, true]);
  expect(stdout).toMatch(/403[\s\S]*402[\s\S]*SIMULATED[\s\S]*MCP/);
  const again = await Promise.all(stdout.match(/(?<=^ {2}peac ).*/gm).map(run));
  expect(again.map((result) => result.stdout.slice(0, 6))).toEqual(['VALID:', 'VALID:']);
});
