import { existsSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { generateKey, issue, toJwks } from '@peac/protocol';
import { expect, test } from 'vitest';
import { peac, scratchFolder } from '../../../scripts/testing/index.js';

const { dir, path, write } = scratchFolder();
const signingKey = await generateKey({ kid: '</script><b>$&' });
const { jws } = await issue({ iss: 'https://shop.example', signingKey });
write('receipt.jws', jws);
write('private.jwk', signingKey.exportJwk());

const view = (...args) => peac(['view', ...args], { cwd: dir });
const embeddedIn = (page) => JSON.parse(/id="embedded">(.*?)<\/script>/s.exec(page)[1]);

test('the page holds the file by its name, and public keys only', async () => {
  const { code, stderr } = await view(
    path('receipt.jws'),
    '--jwks',
    'private.jwk',
    '--now',
    '1780000000',
    '--out',
    'page.html',
  );
  const { files, ...rest } = embeddedIn(readFileSync(path('page.html'), 'utf8'));
  expect([code, stderr]).toEqual([0, '']);
  expect(rest).toEqual({ keys: toJwks(signingKey), now: 1780000000 });
  expect(files.map(({ name, gzip }) => [name, gunzipSync(Buffer.from(gzip, 'base64')).toString()])).toEqual([
    ['receipt.jws', jws],
  ]);
});

test('with no file the page is blank, and with no keys there is a warning', async () => {
  expect(embeddedIn((await view('--out', '-')).stdout)).toEqual({ files: [] });
  expect((await view('receipt.jws', '--out', 'page.html')).stderr).toContain('cannot confirm who signed');
});

test.each([
  ['private.jwk', 'holds keys'],
  [write('empty.txt', ''), 'holds no receipt'],
  [write('notes.txt', 'some notes'), 'holds no receipt'],
  ['none.txt', 'no such file'],
])('a file that is no evidence is not embedded (case %#)', async (file, why) => {
  const { code, stderr } = await view(file, '--out', 'refused.html');
  expect([code, existsSync(path('refused.html'))]).toEqual([2, false]);
  expect(stderr).toContain(why);
});
