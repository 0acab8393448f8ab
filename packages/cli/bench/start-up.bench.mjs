// `peac verify` on one receipt, as a whole process.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { generateKey, issue, toJwks } from '@peac/protocol';
import { interleave, median, ratio, SMOKE, target } from '../../../scripts/bench/lib.mjs';
import { BIN, scratch } from '../../../scripts/bench/process.mjs';

const signingKey = await generateKey({ kid: 'bench' });
const { jws } = await issue({
  iss: 'https://api.example.com',
  amt: 250,
  cur: 'USD',
  payment: { rail: 'stripe', reference: 'pi_1' },
  signingKey,
});
writeFileSync(scratch('receipt.txt'), jws);
writeFileSync(scratch('jwks.json'), JSON.stringify(toJwks(signingKey)));

// With no variables: extra certificates, for one, would slow both commands alike and flatter the ratio.
const command = (...args) => ({ run: () => execFileSync(process.execPath, args, { env: {} }) });
const cases = {
  node: command('-e', '0'),
  peac: command(BIN, 'verify', scratch('receipt.txt'), '--jwks', scratch('jwks.json')),
};
const times = await interleave(cases, { rounds: SMOKE ? 1 : 21, calls: SMOKE ? 1 : 3 });
console.log(
  Object.entries(times)
    .map(([name, each]) => `${name} ${Math.round(median(each) / 1000)} ms`)
    .join(', '),
);
target('peac verify on one receipt, to node -e 0', ratio(times.peac, times.node), { atMost: 3 });
