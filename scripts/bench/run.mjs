// Usage: pnpm bench [--smoke] [NAME…]. Runs packages/*/bench/NAME.bench.mjs, each in a process of its own.
// --smoke only shows that the scripts run: its sizes are too small for its figures to mean anything.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { listPackages } from '../lib/workspace.mjs';

const { values, positionals } = parseArgs({
  options: { smoke: { type: 'boolean' } },
  allowPositionals: true,
});
const nameOf = (path) => basename(path, '.bench.mjs');
const all = listPackages()
  .map(({ dir }) => join(dir, 'bench'))
  .filter((dir) => existsSync(dir))
  .flatMap((dir) => readdirSync(dir).map((name) => join(dir, name)))
  .filter((path) => path.endsWith('.bench.mjs'));

const unknown = positionals.find((name) => !all.some((path) => nameOf(path) === name));
if (unknown) {
  console.error(`There is no benchmark ${unknown}. There are: ${all.map(nameOf).join(', ')}.`);
  process.exit(2);
}

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
for (const path of all.filter((path) => positionals.length === 0 || positionals.includes(nameOf(path)))) {
  console.log(`\n== ${nameOf(path)}`);
  const env = { ...process.env, PEAC_BENCH_SMOKE: values.smoke ? '1' : '' };
  if (spawnSync(process.execPath, ['--expose-gc', path], { stdio: 'inherit', env }).status !== 0)
    process.exitCode = 1;
}
