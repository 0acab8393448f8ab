// What is in specs/api is released. A line may be added; one that changes must still admit every program
// that the old one did. To record a change: pnpm vitest run api.test -u
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { describeApi } from '../lib/describe-api.mjs';
import { peac } from '../testing/index.js';

const apis = describeApi().map(({ specifier, text }) => ({
  file: `${specifier.slice(6).replaceAll('/', '.')}.txt`,
  text,
}));

test.each(apis)('specs/api/$file is the public API', async ({ file, text }) => {
  await expect(text).toMatchFileSnapshot(`../../specs/api/${file}`);
});

test('no entry point has gone', () => {
  const recorded = readdirSync(new URL('../../specs/api', import.meta.url));
  expect(recorded.filter((name) => name !== 'cli.txt' && !apis.some(({ file }) => file === name))).toEqual(
    [],
  );
});

async function helpOf(words) {
  const { stdout } = await peac([...words, '--help']);
  const listed = stdout.split('\nCommands:\n')[1]?.split('\n\n')[0] ?? '';
  const names = [...listed.matchAll(/^ {2}([a-z-]+)/gm)]
    .map(([, name]) => name)
    .filter((name) => name !== 'help');
  const below = await Promise.all(names.map((name) => helpOf([...words, name])));
  return [stdout, ...below].join('\n');
}

test('specs/api/cli.txt is the commands and their flags', async () => {
  await expect(await helpOf([])).toMatchFileSnapshot('../../specs/api/cli.txt');
});
