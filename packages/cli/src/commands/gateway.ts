import { once } from 'node:events';
import type { Price, RedisClient } from '@peac/middleware';
import { startGateway } from '@peac/middleware/gateway';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { readPublicKeys } from '../input.js';
import { collect, loopbackOption, wholeNumber } from '../options.js';
import { print, printNote } from '../output.js';
import { readPolicyText } from '../policy-file.js';
import { addProducerFlags, openProducer, type ProducerFlags } from '../producer.js';

interface Options extends ProducerFlags {
  upstream: string;
  policy: string;
  origin?: string;
  port?: number;
  host?: string;
  jwks?: string[];
  price?: Record<`/${string}`, Price>;
  allowIssuer?: string[];
  paymentJwks?: string[];
  paymentEnv?: 'live' | 'test';
  requireDpop?: boolean;
  includeQuery?: boolean;
  allowLoopback?: boolean;
  redis?: string;
  timeout?: number;
  trustProxy?: number;
}

function addPrice(value: string, earlier: Options['price']): Options['price'] {
  const [, path, amount, currency] = /^(\/.*)=(\d+):([A-Z]{3})$/.exec(value) ?? [];
  if (!path) throw new InvalidArgumentError('It must be like /report=250:USD, in minor units.');
  return { ...earlier, [path]: { amount: Number(amount), currency } };
}

async function connectRedis(url: string): Promise<RedisClient & { disconnect(): void }> {
  if (!/^rediss?:\/\/./.test(url)) throw new Error('--redis must be a URL such as redis://127.0.0.1:6379.');
  const { Redis } = await import('ioredis');
  const redis = new Redis(url);
  try {
    await once(redis, 'ready', { signal: AbortSignal.timeout(10_000) });
  } catch (cause) {
    redis.disconnect();
    throw new Error(`Redis cannot be reached: ${(cause as Error).message}.`, { cause });
  }
  // From here on it reconnects by itself, and each request that it fails is reported.
  return redis.on('error', () => {});
}

async function run(flags: Options): Promise<void> {
  const {
    upstream,
    origin,
    port,
    host,
    price,
    includeQuery,
    allowLoopback,
    requireDpop,
    jwks,
    paymentJwks,
    timeout,
  } = flags;
  const policy = await readPolicyText(flags.policy);
  const keys = jwks && (await readPublicKeys(jwks));
  const payments = {
    issuerAllowlist: flags.allowIssuer,
    keys: paymentJwks && (await readPublicKeys(paymentJwks)),
    env: flags.paymentEnv,
    requireDpop,
    allowLoopback,
  };
  const producer = await openProducer({ ...flags, issuer: flags.issuer ?? origin }, keys);
  let redis: Awaited<ReturnType<typeof connectRedis>> | undefined;
  try {
    if (flags.redis !== undefined) redis = await connectRedis(flags.redis);
    const stopped = Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
    const gateway = await startGateway({
      ...producer.options,
      ...{ upstream, policy, origin, port, host, price, includeQuery, keys, payments, redis },
      timeoutMs: timeout && timeout * 1000,
      trustedProxies: flags.trustProxy,
    });
    print(`Listening on ${gateway.url}`);
    if (!flags.ledger && !flags.receipts)
      printNote('peac: warning: Receipts go to the clients only. Keep your own with --ledger or --receipts.');
    await stopped;
    await gateway.close();
  } finally {
    await producer.close();
    redis?.disconnect();
  }
}

export function define(command: Command): void {
  addProducerFlags(command)
    .requiredOption('--upstream <url>', 'the API to pass requests on to')
    .requiredOption('--policy <file>', 'the peac.txt to publish and enforce')
    .option(
      '--origin <url>',
      'where clients reach the gateway (default: the issuer, else the address listened on)',
    )
    .option('--issuer <url>', 'the iss of the receipts (default: the origin)')
    .option('--port <number>', 'the port to listen on (default: 8080)', wholeNumber)
    .option('--host <address>', 'the address to listen on (default: 127.0.0.1)')
    .option('--jwks <file>', 'earlier keys and revocations to publish too', collect)
    .option('--price <path=amount:currency>', 'such as /reports/*=250:USD; may be repeated', addPrice)
    .option(
      '--allow-issuer <url>',
      "accept this issuer's payment receipts (default: only our own); may be repeated",
      collect,
    )
    .option('--payment-jwks <file>', 'the keys of those issuers, so that none is fetched', collect)
    .addOption(
      new Option('--payment-env <env>', 'the payments to accept (default: live)').choices(['live', 'test']),
    )
    .option('--require-dpop', "accept only receipts that are bound to their holder's key")
    .option('--include-query', 'bind the query of each URL too')
    .addOption(
      new Option('--redis <url>', 'share used payments and rate limits with other replicas').env(
        'PEAC_REDIS_URL',
      ),
    )
    .option('--timeout <seconds>', 'how long the upstream may take to answer (default: 30)', wholeNumber)
    .option(
      '--trust-proxy <count>',
      'how many proxies of yours stand before the gateway (default: 0)',
      wholeNumber,
    )
    .addOption(loopbackOption())
    .action(run);
}
