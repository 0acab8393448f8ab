import { attempt } from '@peac/kernel';
import { decodeReceipt } from '@peac/protocol';
import type { Command } from 'commander';
import { readBytes, readReceipts } from '../input.js';
import { jsonOption } from '../options.js';
import { printNote, refuse, toJsonText, write } from '../output.js';

export function define(command: Command): void {
  command
    .argument('<file>', 'one receipt or many, or - for standard input')
    .option('--payload <file>', 'the payload of a detached receipt')
    .addOption(jsonOption())
    .action(async (file: string, options: { payload?: string; json?: boolean }) => {
      const payload = options.payload === undefined ? undefined : await readBytes(options.payload);
      for await (const batch of readReceipts(file)) {
        for (const { line, jws } of batch) {
          const result = attempt(() => ({ decoded: decodeReceipt(jws, { payload }) }));
          if (result.valid)
            await write(toJsonText({ verified: false, ...result.decoded }, options.json ? undefined : 2));
          else refuse({ ...result, message: `line ${line}: ${result.message}` });
        }
      }
      if (!options.json)
        printNote('Not verified: anyone could have written this. `peac verify` checks the signature.');
    });
}
