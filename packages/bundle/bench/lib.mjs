import { spawnSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { generateKey, issue, toJwks } from '@peac/protocol';

const BIN = fileURLToPath(new URL('../../cli/dist/bin.js', import.meta.url));
const dir = mkdtempSync(join(tmpdir(), 'peac-bench-'));
process.on('exit', () => rmSync(dir, { recursive: true, force: true }));

export const scratch = (name) => join(dir, name);

const signingKey = await generateKey({ kid: 'bench' });
export const JWKS = scratch('jwks.json');
writeFileSync(JWKS, JSON.stringify(toJwks(signingKey)));

/** Writes distinct paid receipts, one to a line, and returns the file's path. */
export async function writeReceipts(count) {
  const path = scratch(`${count}.ndjson`);
  let text = '';
  for (let index = 1; index <= count; index++) {
    const payment = { rail: 'stripe', reference: `pi_${String(index).padStart(24, '0')}`, env: 'live' };
    const aud = `https://api.example.com/reports/${index}`;
    const { jws } = await issue({
      iss: 'https://api.example.com',
      aud,
      amt: 250,
      cur: 'USD',
      payment,
      signingKey,
    });
    text += `${jws}\n`;
    if (index % 5000 !== 0 && index < count) continue;
    appendFileSync(path, text);
    text = '';
  }
  return path;
}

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
