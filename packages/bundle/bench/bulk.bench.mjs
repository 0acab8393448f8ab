// `peac verify` on a million receipts, against node:crypto's bare Ed25519 on one thread.
import { statSync } from 'node:fs';
import { bareCases, interleave, median, SMOKE, target } from '../../../scripts/bench/lib.mjs';
import { measure } from '../../../scripts/bench/process.mjs';
import { JWKS, writeReceipts } from './lib.mjs';

const count = SMOKE ? 5_000 : 1_000_000;
const file = await writeReceipts(count);
const { verify } = bareCases(Math.round(statSync(file).size / count) - 88);
const bare = async () => (await interleave({ verify }, { rounds: 5, calls: SMOKE ? 100 : 4_000 })).verify;

// The baseline is taken on both sides of the run, in case the machine's speed drifts.
const before = await bare();
const { seconds, megabytes } = measure(['verify', file, '--jwks', JWKS], `${count} valid, 0 invalid`);
const bareRate = 1e6 / median([...before, ...(await bare())]);

console.log(
  `${count} receipts in ${seconds.toFixed(1)} s: ${Math.round(count / seconds)} a second; bare: ${Math.round(bareRate)}`,
);
target('bulk rate, to bare node:crypto on one thread', count / seconds / bareRate, { atLeast: 2.5 });
target('bulk peak memory', megabytes, { atMost: 300, unit: 'MB' });
