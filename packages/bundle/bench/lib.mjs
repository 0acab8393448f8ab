import { appendFileSync, writeFileSync } from 'node:fs';
import { generateKey, issue, toJwks } from '@peac/protocol';
import { scratch } from '../../../scripts/bench/process.mjs';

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
