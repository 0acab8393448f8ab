import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';

const cwd = fileURLToPath(new URL('..', import.meta.url));

test.each(readdirSync(cwd).filter((name) => name.endsWith('.ts')))('%s runs to its end', async (name) => {
  const { stdout } = await promisify(execFile)(process.execPath, ['--import', 'tsx', name], { cwd });
  expect(stdout).not.toBe('');
});
