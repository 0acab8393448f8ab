import { runMcpProxy } from '@peac/mappings-mcp/proxy';
import type { Command } from 'commander';
import { collect } from '../options.js';
import { readPolicyText } from '../policy-file.js';
import { addProducerFlags, openProducer, type ProducerFlags } from '../producer.js';

async function run(
  command: string[],
  flags: ProducerFlags & { policy?: string; plaintextTool?: string[] },
): Promise<void> {
  if (flags.key === '-' || flags.policy === '-')
    throw new Error('Standard input carries the protocol here. Give a file.');
  const policy = flags.policy === undefined ? undefined : await readPolicyText(flags.policy);
  const { key, options, close } = await openProducer(flags);
  // The seed as a JWK spells it, and as the body of a PKCS #8 PEM does from its third byte on.
  const { d } = key.exportJwk();
  const withhold = [d, Buffer.from(d, 'base64url').subarray(2).toString('base64')];
  try {
    process.exitCode = await runMcpProxy({
      ...options,
      command,
      policy,
      plaintextTools: flags.plaintextTool,
      withhold,
    });
  } finally {
    await close();
  }
}

export function define(command: Command): void {
  addProducerFlags(command)
    .argument('<command...>', 'the server and its arguments, after --')
    .requiredOption('--issuer <url>', 'the iss of the receipts')
    .option('--policy <file>', 'decide each call by this peac.txt')
    .option(
      '--plaintext-tool <name>',
      "record this tool's input and output as text too; may be repeated",
      collect,
    )
    .passThroughOptions()
    .action(run);
}
