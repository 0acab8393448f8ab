// For benchmarks that measure `peac` as a whole process.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const BIN = fileURLToPath(new URL('../../packages/cli/dist/bin.cjs', import.meta.url));
const dir = mkdtempSync(join(tmpdir(), 'peac-bench-'));
process.on('exit', () => rmSync(dir, { recursive: true, force: true }));

export const scratch = (name) => join(dir, name);

const PEAK = scratch('peak');
const PROBE = scratch('probe.cjs');
// On Linux, maxRSS starts from that of the parent at the fork, so the high-water mark of the new image is read.
writeFileSync(
  PROBE,
  `const fs = require('node:fs');
  process.on('exit', () => {
    const status = fs.existsSync('/proc/self/status') ? fs.readFileSync('/proc/self/status', 'utf8') : '';
    fs.writeFileSync(${JSON.stringify(PEAK)}, /VmHWM:\\s*(\\d+)/.exec(status)?.[1] ?? String(process.resourceUsage().maxRSS));
  });`,
);

/** Runs `peac` as a whole process, which must succeed and print `expected`. */
export function measure(args, expected) {
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, ['--require', PROBE, BIN, ...args], {
    encoding: 'utf8',
  });
  const seconds = (performance.now() - started) / 1000;
  if (status !== 0 || !stdout.includes(expected))
    throw new Error(`peac ${args.join(' ')} failed\n${stdout}${stderr}`);
  return { seconds, megabytes: (Number(readFileSync(PEAK, 'utf8')) * 1024) / 1e6 };
}
