// `peac bundle create` and `peac bundle verify` at 100,000 receipts, against the same at 10,000.
import { median, SMOKE, target } from '../../../scripts/bench/lib.mjs';
import { measure, scratch } from '../../../scripts/bench/process.mjs';
import { JWKS, writeReceipts } from './lib.mjs';

const sizes = SMOKE ? [100, 1_000] : [10_000, 100_000];
const files = [await writeReceipts(sizes[0]), await writeReceipts(sizes[1])];
const zip = (index) => scratch(`${index}.zip`);
const commands = {
  create: (index) => ['bundle', 'create', files[index], '--jwks', JWKS, '--out', zip(index)],
  verify: (index) => ['bundle', 'verify', zip(index), '--jwks', JWKS],
};

for (const [name, argsFor] of Object.entries(commands)) {
  const rounds = Array.from({ length: SMOKE ? 1 : 3 }, () =>
    sizes.map((size, index) => measure(argsFor(index), `${size} receipts`)),
  );
  const [small, large] = sizes.map((_, index) => median(rounds.map((round) => round[index].seconds)));
  console.log(
    `bundle ${name}: ${sizes[0]} receipts in ${small.toFixed(2)} s, ${sizes[1]} in ${large.toFixed(2)} s`,
  );
  target(`bundle ${name}, time at ${sizes[1]} to time at ${sizes[0]}`, large / small, { atMost: 12 });
  target(`bundle ${name}, peak memory`, Math.max(...rounds.map((round) => round[1].megabytes)), {
    atMost: 1000,
    unit: 'MB',
  });
}
