import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { buildCrossChainRef, injectTraceparent } from '@peac/chain';
import { expect, test } from 'vitest';
import { peac, scratchFolder, start } from '../../scripts/testing/index.js';

const { dir, path } = scratchFolder();
const run = (line) => peac(line.split(' '), { cwd: dir });
const startAgent = (name, ...next) =>
  start([
    fileURLToPath(new URL('http-agent.mjs', import.meta.url)),
    name,
    path(`${name}.db`),
    ...next,
  ]).line();

test('three agents in separate processes give one episode; a forged link is broken, and a withheld chain unverifiable', async () => {
  const last = await startAgent('c');
  const first = await startAgent('a', await startAgent('b', last));
  const [honest, forged] = [injectTraceparent(), injectTraceparent()];
  const response = await fetch(first, { headers: { traceparent: honest } });
  expect(await response.text()).toBe('a b c');
  const cause = { ...buildCrossChainRef(response.headers.get('peac-receipt')), event_hash: '0'.repeat(64) };
  await fetch(last, {
    headers: { traceparent: forged, 'PEAC-Cause': Buffer.from(JSON.stringify(cause)).toString('base64url') },
  });
  await Promise.all(
    ['a', 'b', 'c'].flatMap((name) => [
      run(`ledger export ${name}.db --out ${name}.txt`),
      run(`ledger export ${name}.db --format jwks --out ${name}.json`),
    ]),
  );
  expect(readFileSync(path('b.txt'), 'utf8').split('\n')).toHaveLength(3);

  const episode = (trace, files) =>
    run(`episode ${trace} ${files} --jwks a.json --jwks b.json --jwks c.json`);
  const [whole, withheld, broken] = await Promise.all([
    episode(honest, 'c.txt a.txt b.txt'),
    episode(honest, 'a.txt c.txt --json'),
    episode(forged, 'a.txt b.txt c.txt'),
  ]);
  expect([whole.code, withheld.code, broken.code]).toEqual([0, 0, 1]);
  expect(whole.stdout).toMatch(
    /^VALID: 5 events of 3 agents, and 3 verified links.\n {2}a #1 .*\n {2}└─ b #1 .*\n {5}└─ c #1 .*\n {2}└─ b #2 .*\n {2}a #2 /,
  );
  expect(JSON.parse(withheld.stdout)).toMatchObject({
    valid: true,
    complete: false,
    links: [{ status: 'unverifiable' }],
  });
  expect(broken.stdout).toMatch(/^INVALID.*E_EPISODE_LINK_BROKEN[\s\S]*link BROKEN/);
});
