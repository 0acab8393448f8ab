import { PeacError, printable } from '@peac/kernel';
import { type Ledger, type LedgerQuery, openLedger } from '@peac/ledger';
import { createReceiptView, decodeReceipt, verifyLocal } from '@peac/protocol';
import { type Command, Option } from 'commander';
import { explain } from '../explain.js';
import { nameOf, readSigningKey } from '../input.js';
import { jsonOption, keyOption, time, wholeNumber } from '../options.js';
import { writeResult } from '../out-file.js';
import { EXIT, formatTime, plural, print, printJson, printNote, toJsonText, write } from '../output.js';
import { summarise } from '../summary.js';

interface Options extends Pick<LedgerQuery, 'id' | 'from' | 'to'> {
  agentId?: string;
  issuer?: string;
  trace?: string;
  payment?: string;
  limit?: number;
  json?: boolean;
  format?: 'ndjson' | 'bundle' | 'jwks';
  received?: boolean;
  key?: string;
  policy?: string;
  out: string;
}

const BATCH_CHARACTERS = 256 * 1024;

async function using(
  url: string,
  { agentId, issuer }: Options,
  work: (ledger: Ledger) => Promise<void>,
): Promise<void> {
  const ledger = await openLedger({ url, agentId, issuer });
  await work(ledger).finally(() => ledger.close());
}

const queryOf = ({ id, from, to, trace, payment }: Options): LedgerQuery => ({
  id,
  from,
  to,
  traceId: trace,
  paymentReference: payment,
});

async function* inBatches(lines: AsyncIterable<string>): AsyncGenerator<string> {
  let batch = '';
  for await (const line of lines) {
    batch += `${line}\n`;
    if (batch.length < BATCH_CHARACTERS) continue;
    yield batch;
    batch = '';
  }
  yield batch;
}

async function list(ledger: Ledger, options: Options): Promise<void> {
  let left = options.limit ?? Number.POSITIVE_INFINITY;
  for await (const entry of ledger.find(queryOf(options))) {
    if (left-- <= 0) break;
    const { claims } = decodeReceipt(entry.jws);
    const line = [
      String(entry.sequence ?? 'received').padStart(8),
      formatTime(createReceiptView(claims).issuedAt),
      entry.ref,
      summarise(claims),
    ].join('  ');
    await write(options.json ? toJsonText(entry) : `${printable(line)}\n`);
  }
}

async function show(ledger: Ledger, name: string, { json }: Options): Promise<void> {
  const jws = (await ledger.getByRef(name)) ?? (await ledger.getById(name));
  if (jws === undefined) {
    process.exitCode = EXIT.refused;
    return printNote(`peac: The ledger has no receipt with the ref or id ${name}.`);
  }
  const result = await verifyLocal(jws, await ledger.jwks({ received: true }));
  process.exitCode = result.valid ? EXIT.ok : EXIT.refused;
  if (json) printJson({ ...result, jws });
  else print(...explain(result), '', jws);
}

async function exportTo(ledger: Ledger, url: string, options: Options): Promise<void> {
  const { out, received, key, policy, format = /\.zip$/i.test(out) ? 'bundle' : 'ndjson' } = options;
  const query = queryOf(options);
  let count = 0;
  async function* receipts(): AsyncGenerator<string> {
    for await (const { jws } of ledger.find({ ...query, source: received ? undefined : 'own' })) {
      count++;
      yield jws;
    }
    if (count === 0) throw new PeacError('E_CHAIN_EMPTY', 'The ledger has no such receipts to export.');
  }
  async function bundle(): Promise<Uint8Array> {
    const [{ createBundle }, { readPolicyText }] = await Promise.all([
      import('@peac/bundle'),
      import('../policy-file.js'),
    ]);
    const signingKey = key === undefined ? undefined : await readSigningKey(key);
    const isWhole = Object.values(query).every((value) => value === undefined);
    // Taken first, so that it covers nothing that the export lacks.
    const checkpoints = signingKey && isWhole ? [await ledger.checkpoint({ signingKey })] : [];
    return createBundle({
      ...{ receipts: receipts(), keys: await ledger.jwks({ received }), checkpoints, signingKey },
      policy: policy === undefined ? undefined : await readPolicyText(policy),
      onWarning: ({ message }) => printNote(`peac: warning: ${message}`),
    });
  }
  const content = {
    bundle,
    ndjson: () => inBatches(receipts()),
    jwks: async () => toJsonText(await ledger.jwks({ received }), 2),
  };
  await writeResult(out, await content[format](), [url, key, policy]);
  if (out !== '-') print(`Wrote ${nameOf(out)}${format === 'jwks' ? '' : `: ${plural(count, 'receipt')}`}.`);
}

async function checkpoint(ledger: Ledger, url: string, { key, out }: Options): Promise<void> {
  await writeResult(out, await ledger.checkpoint({ signingKey: await readSigningKey(key) }), [url, key]);
  if (out !== '-') print(`Wrote ${nameOf(out)}.`);
}

export function define(command: Command): void {
  const subcommand = (name: string, description: string): Command =>
    command
      .command(name)
      .description(description)
      .argument('<ledger>', 'an SQLite file or a postgres:// URL')
      .option('--agent-id <name>', 'the chain, when the database has several')
      .option('--issuer <iss>', 'its issuer, when two chains have that name');
  const searching = (name: string, description: string): Command =>
    subcommand(name, description)
      .option('--trace <id>', 'only this trace')
      .option('--payment <reference>', 'only this payment, and what it paid for')
      .option('--id <id>', 'only the receipt with this id')
      .option('--from <time>', 'none issued earlier: Unix seconds or RFC 3339', time)
      .option('--to <time>', 'none issued later', time);
  const outOption = (): Option =>
    new Option('--out <file>', 'the file to write').default('-', 'standard output');

  searching('list', 'list receipts, without verifying them')
    .option('--limit <count>', 'the most to list', wholeNumber)
    .addOption(jsonOption())
    .action((url: string, options: Options) => using(url, options, (ledger) => list(ledger, options)));
  subcommand('show', "verify one receipt against the ledger's keys, and show it")
    .argument('<ref>', 'its ref or its id')
    .addOption(jsonOption())
    .action((url: string, name: string, options: Options) =>
      using(url, options, (ledger) => show(ledger, name, options)),
    );
  searching('export', 'write the chain as lines or as a bundle, or its public keys')
    .addOption(
      new Option('--format <format>', 'default: bundle for a .zip, else ndjson').choices([
        'ndjson',
        'bundle',
        'jwks',
      ]),
    )
    .option('--received', 'with what was received from other agents')
    .option('--key <file>', 'for a bundle: sign it, and add a checkpoint of the whole chain')
    .option('--policy <file>', 'for a bundle: the policy to add')
    .addOption(outOption())
    .action((url: string, options: Options) =>
      using(url, options, (ledger) => exportTo(ledger, url, options)),
    );
  subcommand('checkpoint', 'sign a checkpoint of the chain as it stands')
    .addOption(keyOption())
    .addOption(outOption())
    .action((url: string, options: Options) =>
      using(url, options, (ledger) => checkpoint(ledger, url, options)),
    );
}
