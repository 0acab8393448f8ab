import { orThrow, resolveNow } from '@peac/kernel';
import {
  createReport,
  type FoundReceipt,
  type VerifyOptions,
  type VerifyResult,
  verify,
  verifyLocal,
} from '@peac/protocol';
import { type Command, Option } from 'commander';
import { explain } from '../explain.js';
import { readBytes, readPublicKeys, readReceipts } from '../input.js';
import { collect, jsonOption, jwksOption, loopbackOption, nowOption, wholeNumber } from '../options.js';
import { EXIT, print, toJsonText, write } from '../output.js';

interface Options extends Omit<VerifyOptions, 'payload'> {
  jwks?: string[];
  allowIssuer?: string[];
  payload?: string;
  json?: boolean;
  report?: boolean;
}

async function createVerifier(options: Options): Promise<(jws: string) => Promise<VerifyResult>> {
  const { jwks, allowIssuer: issuerAllowlist } = options;
  const keys = issuerAllowlist && !jwks ? undefined : await readPublicKeys(jwks);
  const payload = options.payload === undefined ? undefined : await readBytes(options.payload);
  const checks = { ...options, payload };
  return (jws) =>
    issuerAllowlist ? verify(jws, { ...checks, issuerAllowlist, keys }) : verifyLocal(jws, keys, checks);
}

async function run(file: string, given: Options): Promise<void> {
  const options = { ...given, now: resolveNow(given.now) };
  const check = await createVerifier(options);
  let first: VerifyResult | undefined;
  let total = 0;
  let invalid = 0;
  const pending: (FoundReceipt & { result: VerifyResult })[] = [];
  for await (const batch of readReceipts(file)) {
    for (const { line, jws } of batch) {
      const result = await check(jws);
      // Neither a wrong option nor an unreachable issuer is a verdict on the receipt.
      if (
        !result.valid &&
        (result.step === undefined ||
          result.code === 'E_INVALID_CONFIG' ||
          result.code === 'E_JWKS_FETCH_FAILED')
      )
        orThrow(result);
      first ??= result;
      total++;
      if (!result.valid) invalid++;
      if (options.report) await write(toJsonText(createReport(jws, result, options.now)));
      else if (options.json) await write(toJsonText({ line, ...result }));
      else if (!result.valid) pending.push({ line, jws, result });
    }
    if (total === 1) continue;
    for (const { line, result } of pending.splice(0))
      if (!result.valid) print(`line ${line}: INVALID: ${result.message} (${result.code})`);
  }
  process.exitCode = invalid > 0 ? EXIT.refused : EXIT.ok;
  if (options.json || options.report) return;
  if (total === 1 && first) print(...explain(first));
  else print(`${total} receipts: ${total - invalid} valid, ${invalid} invalid.`);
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
    .action(run);
}
