import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { toBase64url } from '@peac/crypto';
import { generateKey, issue, toJwks, verifyLocal } from '@peac/protocol';
import type { Command } from 'commander';
import { explain } from '../explain.js';
import { EXIT, print } from '../output.js';

export function define(command: Command): void {
  command
    .option('--out <dir>', 'the folder for its files', 'peac-demo')
    .action(async ({ out }: { out: string }) => {
      const signingKey = await generateKey({ kid: 'demo' });
      const keys = toJwks(signingKey);
      const payment = { rail: 'demo', reference: 'order-1', env: 'test' };
      const { jws, claims } = await issue({
        iss: 'https://api.example.com',
        amt: 250,
        cur: 'USD',
        payment,
        signingKey,
      });
      const edited = jws.replace(/\..*\./, `.${toBase64url(JSON.stringify({ ...claims, amt: 1 }))}.`);
      mkdirSync(out, { recursive: true });
      for (const [name, text] of Object.entries({
        'jwks.json': JSON.stringify(keys),
        'receipt.jws': jws,
        'edited.jws': edited,
      })) {
        writeFileSync(join(out, name), `${text}\n`);
      }
      const [genuine, forged] = await Promise.all([verifyLocal(jws, keys), verifyLocal(edited, keys)]);
      print(
        'A new key signs a receipt:',
        ...explain(genuine),
        '',
        'Then its amount is edited:',
        ...explain(forged),
        '',
        `The files are in ${out}.`,
      );
      process.exitCode = genuine.valid && !forged.valid ? EXIT.ok : EXIT.refused;
    });
}
