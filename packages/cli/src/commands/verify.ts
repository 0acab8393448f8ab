import { type BulkOptions, type BulkResult, verifyBulk } from '@peac/bundle/bulk';
import { PeacError, printable, resolveNow } from '@peac/kernel';
import { createReport, type VerifyOptions, verify } from '@peac/protocol';
import { type Command, Option } from 'commander';
import { CSV_HEADER, toCsvRow } from '../csv.js';
import { explain } from '../explain.js';
import { nameOf, readBytes, readChunks, readPublicKeys } from '../input.js';
import { collect, jsonOption, jwksOption, loopbackOption, nowOption, wholeNumber } from '../options.js';
import { EXIT, print, printNote, toJsonText, write } from '../output.js';
import { createProgress } from '../progress.js';
import { describeTotals } from '../totals.js';

interface Options extends Omit<VerifyOptions, 'payload'> {
  jwks?: string[];
  allowIssuer?: string[];
  payload?: string;
  threads?: number;
  json?: boolean;
  report?: boolean;
  csv?: boolean;
}

async function checksFor(options: Options, now: number): Promise<BulkOptions> {
  const { jwks, allowIssuer: issuerAllowlist } = options;
  const keys = issuerAllowlist && !jwks ? undefined : await readPublicKeys(jwks);
  const payload = options.payload === undefined ? undefined : await readBytes(options.payload);
  const checks = { ...options, keys, payload, now };
  return issuerAllowlist
    ? { ...checks, verify: (jws) => verify(jws, { ...checks, issuerAllowlist }) }
    : checks;
}

/** The format for programs that was asked for, if any. */
function rowFormat({ report, json, csv }: Options, now: number): ((row: BulkResult) => string) | undefined {
  if (report) return ({ jws, result }) => toJsonText(createReport(jws, result, now));
  if (json) return ({ line, result }) => toJsonText({ line, ...result });
  return csv ? toCsvRow : undefined;
}

const describeRefusal = ({ line, result }: BulkResult): string =>
  result.valid ? '' : `${printable(`line ${line}: INVALID: ${result.message} (${result.code})`)}\n`;

async function run(file: string, options: Options): Promise<void> {
  const now = resolveNow(options.now);
  const format = rowFormat(options, now);
  const progress = createProgress();
  let checked = 0;
  let held = options.csv ? CSV_HEADER : '';
  const summary = await verifyBulk(readChunks(file), {
    ...(await checksFor(options, now)),
    onlyInvalid: !format,
    async onResults(rows) {
      held += rows.map(format ?? describeRefusal).join('');
      // This may be the only receipt, which is explained in full instead.
      if (!format && checked === 0 && rows.length === 1) return;
      progress.clear();
      await write(held);
      held = '';
    },
    onProgress(done) {
      checked = done;
      progress.show(done);
    },
  })
    .catch((error) => {
      if (error?.code !== 'E_INVALID_FORMAT') throw error;
      throw new PeacError('E_INVALID_FORMAT', `There is no receipt in ${nameOf(file)}.`);
    })
    .finally(progress.clear);

  const { receipts, invalid } = summary;
  process.exitCode = summary.valid ? EXIT.ok : EXIT.refused;
  const lines = [
    `${receipts} receipts: ${receipts - invalid} valid, ${invalid} invalid.`,
    ...describeTotals(summary),
  ];
  if (format) {
    if (receipts > 1 && process.stderr.isTTY) lines.forEach(printNote);
  } else if (receipts === 1) print(...explain(summary.first));
  else {
    await write(held);
    print(...lines);
  }
}

export function define(command: Command): void {
  command
    .argument('<file>', 'one receipt or many, or - for standard input')
    .addOption(jwksOption())
    .addOption(nowOption())
    .option('--issuer <iss>', 'require this issuer')
    .option('--audience <aud>', 'require this audience')
    .option('--subject <sub>', 'require this subject')
    .option(
      '--max-age <seconds>',
      'refuse older receipts (default: no limit; 300 with --allow-issuer)',
      wholeNumber,
    )
    .option('--policy-digest <sha256:hex>', 'refuse receipts that are bound to another policy')
    .addOption(
      new Option('--strictness <mode>', 'interop accepts a 0.2 record without its typ or group').choices([
        'strict',
        'interop',
      ]),
    )
    .option('--accept-unknown-digest-alg', 'warn of an unknown digest algorithm instead of refusing it')
    .option('--payload <file>', 'the payload of a detached receipt')
    .option('--allow-issuer <url>', 'trust this issuer and fetch its keys; may be repeated', collect)
    .addOption(loopbackOption())
    .addOption(jsonOption())
    .addOption(new Option('--report', 'print the deterministic report of each receipt').conflicts('json'))
    .addOption(
      new Option('--csv', 'print a row for each receipt, for a spreadsheet').conflicts(['json', 'report']),
    )
    .option(
      '--threads <count>',
      'the threads to use for a long input (default: one for each core)',
      wholeNumber,
    )
    .action(run);
}
