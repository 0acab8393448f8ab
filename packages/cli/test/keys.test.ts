import { readFileSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { peac, scratchFolder } from '../../../scripts/testing/index.js';

const scratch = scratchFolder();
const run = (args, input) => peac(args.split(' '), { cwd: scratch.dir, input });
const sign = async (dir) =>
  (await run(`issue - --key ${dir}/private.jwk --issuer https://a.example`, '{}')).stdout;
const check = async (dir, jws) =>
  JSON.parse((await run(`verify - --jwks ${dir}/jwks.json --json`, jws)).stdout);

test('keygen keeps the private key private, and never overwrites it', async () => {
  expect((await run('keygen --out one')).code).toBe(0);
  const before = readFileSync(scratch.path('one/private.jwk'), 'utf8');
  expect(statSync(scratch.path('one/private.jwk')).mode & 0o777).toBe(0o600);
  expect(readFileSync(scratch.path('one/jwks.json'), 'utf8')).not.toContain(JSON.parse(before).d);
  expect(await run('keygen --out one')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('never overwritten'),
  });
  expect(readFileSync(scratch.path('one/private.jwk'), 'utf8')).toBe(before);
});

test('old receipts outlive a rotation, but not a revocation', async () => {
  await run('keygen --out two --kid old');
  const first = await sign('two');
  expect((await run('keys rotate --dir two --kid old')).code).toBe(2);
  expect((await run('keys rotate --dir two --kid new')).code).toBe(0);
  const second = await sign('two');
  expect([await check('two', first), await check('two', second)]).toMatchObject([
    { kid: 'old' },
    { kid: 'new' },
  ]);
  expect((await run('keys revoke odl --dir two')).stderr).toContain('There is no key "odl"');
  expect((await run('keys revoke old --dir two --reason key_compromise')).code).toBe(0);
  expect([await check('two', first), await check('two', second)]).toMatchObject([
    { code: 'E_KEY_REVOKED' },
    { valid: true },
  ]);
});

test('a key made for one issuer vouches for no other, after a rotation too', async () => {
  await run('keygen --out three --issuer https://b.example');
  await run('keys rotate --dir three');
  expect((await check('three', await sign('three'))).code).toBe('E_KEY_NOT_FOUND');
});
