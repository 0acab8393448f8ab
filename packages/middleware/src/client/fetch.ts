import { passOnCause } from '@peac/chain';
import { parseJson, type SigningKey, thumbprint, toBase64url, toJwks } from '@peac/crypto';
import {
  attempt,
  checkOptionNames,
  decodeText,
  HEADERS,
  isObject,
  orThrow,
  PeacError,
  quote,
} from '@peac/kernel';
import { discoverPolicy, evaluate, type Policy, type PolicyRequest } from '@peac/policy';
import type { ExchangeOutcome, KeySource, NetworkOptions, Telemetry } from '@peac/protocol';
import { parsePurposes } from '@peac/schema';
import { createProof } from '../dpop.js';
import type { Price } from '../price.js';
import { type Checked, checkResponse, type Sent } from './check.js';

/** What a 402 asks for. All but `url` and `holder` is the server's word: check the price before you pay it. */
export interface Challenge {
  readonly url: string;
  /** What the receipt's `aud` must be. */
  readonly resource: string;
  /** Any one of them will do. */
  readonly prices: readonly Price[];
  readonly env?: string;
  readonly paymentMethods?: readonly string[];
  readonly paymentEndpoint?: string;
  /** The thumbprint of `dpopKey`, for the seller to bind the receipt to. */
  readonly holder?: string;
  readonly headers: Headers;
}

export interface PeacFetchOptions extends PolicyRequest, NetworkOptions {
  /** How you will credit the source, for a site that requires it. */
  attribution?: string;
  /** Pays a challenge and gives the receipt, or nothing to decline. It is called at most once for a request. */
  pay?(challenge: Challenge): string | undefined | Promise<string | undefined>;
  /** Proves that you hold the receipts that you present. */
  dpopKey?: SigningKey;
  /** Whose receipts to believe. By default those of the origin that is called. */
  issuerAllowlist?: readonly string[];
  keys?: KeySource;
  /** Refuse a site that publishes no policy. */
  requirePolicy?: boolean;
  /** Gets the outcome of every receipt, those of a 402 and of a stream too. It is the place to keep them. */
  onReceipt?(outcome: ExchangeOutcome, request: { method: string; url: string }): unknown;
  telemetry?: Telemetry;
}

export interface PeacRequestInit extends RequestInit {
  /** A receipt from your ledger. The server's receipt then cites it as its cause, in the same trace. */
  causedBy?: string | { readonly jws: string };
}

export interface PeacResponse extends Response {
  /** The receipt, held against the bytes received. For a stream it is known at the end. */
  receipt(): Promise<ExchangeOutcome>;
}

const NAMES = [
  ...[
    'purposes',
    'subjectType',
    'subjectId',
    'labels',
    'licensingMode',
    'attribution',
    'pay',
    'dpopKey',
    'issuerAllowlist',
    'keys',
  ],
  ...['requirePolicy', 'onReceipt', 'telemetry', 'allowLoopback', 'fetch', 'resolve', 'ca', 'timeoutMs'],
];
const REDIRECTS = [301, 302, 303, 307, 308];
const MAX_REDIRECTS = 5;

/** A site with no policy has no terms to honour. One whose policy cannot be read has, so that is an error. */
async function policyOf(url: string, options: PeacFetchOptions): Promise<Policy | undefined> {
  try {
    return await discoverPolicy(url, options);
  } catch (error) {
    const isAbsent = ['E_POLICY_NOT_FOUND', 'E_POLICY_IS_HTML'].includes((error as PeacError).code);
    if (isAbsent && !options.requirePolicy) return undefined;
    throw error;
  }
}

async function honourPolicy(url: string, options: PeacFetchOptions): Promise<void> {
  const policy = await policyOf(url, options);
  if (!policy) return;
  const { decision, reason } = evaluate(policy, {
    ...options,
    subjectType: options.subjectType ?? 'agent',
    licensingMode: options.licensingMode ?? 'unlicensed',
  });
  const site = quote(new URL(url).origin);
  if (decision === 'deny')
    throw new PeacError(
      'E_CONTROL_DENIED',
      `The policy of ${site} does not allow this, so nothing was sent. It says: ${quote(reason)}`,
    );
  if (policy.attribution === 'required' && !options.attribution)
    throw new PeacError(
      'E_ATTRIBUTION_REQUIRED',
      `The policy of ${site} requires attribution. Set the attribution option.`,
    );
}

async function toChallenge(
  url: string,
  headers: Headers,
  { body }: Checked,
  { dpopKey }: PeacFetchOptions,
): Promise<Challenge> {
  const parsed = attempt(() => ({ value: parseJson(decodeText(body as Uint8Array)) }));
  const { resource, prices, env, payment_methods, payment_endpoint } = (
    parsed.valid && isObject(parsed.value) ? parsed.value : {}
  ) as Record<string, never>;
  return {
    url,
    // A server must not have us buy a resource other than the one that we asked for.
    resource: resource === url ? url : (url.split('?', 1)[0] as string),
    prices: Array.isArray(prices) ? prices : [],
    env,
    paymentMethods: payment_methods,
    paymentEndpoint: payment_endpoint,
    holder: dpopKey && (await thumbprint(toJwks(dpopKey).keys[0] ?? {})),
    headers,
  };
}

function toPeacResponse(response: Response, { body, outcome }: Checked, url: string): PeacResponse {
  const { status, statusText, headers } = response;
  const copy = new Response([204, 205, 304].includes(status) ? null : (body as BodyInit | null), {
    status,
    statusText,
    headers,
  });
  return Object.defineProperties(copy, { url: { value: url }, receipt: { value: outcome } }) as PeacResponse;
}

/** The next request, by the rules of the Fetch standard. Each hop gets the policy of its own origin. */
function redirected(sent: Sent, headers: Headers, status: number, location: string): Sent {
  const target = new URL(location, sent.url);
  const credentials = ['authorization', 'cookie', 'proxy-authorization', 'dpop', HEADERS.receipt];
  if (target.origin !== new URL(sent.url).origin) for (const name of credentials) headers.delete(name);
  const url = target.href.split('#', 1)[0] as string;
  if (status === 303 ? sent.method === 'HEAD' : status > 303 || sent.method !== 'POST')
    return { ...sent, url };
  for (const name of ['content-type', 'content-encoding', 'content-length']) headers.delete(name);
  return { method: 'GET', url, body: new Uint8Array() };
}

/**
 * A `fetch` for agents. It reads and honours each site's policy, declares its purposes, pays a 402 through `pay`,
 * and verifies each receipt. It throws `PeacError`, having sent nothing, when the policy does not allow the request.
 *
 * @example
 * const response = await createPeacFetch({ purposes: ['search'] })('https://api.example.com/news');
 * const { status } = await response.receipt();
 */
export function createPeacFetch(
  options: PeacFetchOptions = {},
): (input: string | URL | Request, init?: PeacRequestInit) => Promise<PeacResponse> {
  checkOptionNames(options, NAMES);
  const { purposes } = orThrow(parsePurposes(String(options.purposes ?? '')));
  const { pay, dpopKey, keys, attribution, fetch: transport = (url, init) => fetch(url, init) } = options;

  async function exchange(sent: Sent, init: RequestInit, headers: Headers): Promise<[Response, Checked]> {
    const { method, url, body } = sent;
    const presented = headers.get(HEADERS.receipt);
    if (presented && dpopKey) headers.set('DPoP', await createProof(dpopKey, method, url, presented));
    const response = await transport(url, {
      ...init,
      method,
      headers,
      body: body.length > 0 ? (body as BodyInit) : undefined,
      redirect: 'manual',
    });
    const issuerAllowlist = options.issuerAllowlist ?? (keys ? undefined : [new URL(url).origin]);
    const keep = async (outcome: ExchangeOutcome): Promise<ExchangeOutcome> => {
      await options.onReceipt?.(outcome, { method, url });
      return outcome;
    };
    return [response, await checkResponse(sent, response, { ...options, issuerAllowlist }, keep)];
  }

  return async (input, { causedBy, ...init } = {}) => {
    const request = new Request(input, init);
    const headers = new Headers(request.headers);
    if (purposes.length > 0) headers.set(HEADERS.purpose, purposes.join(', '));
    if (attribution) headers.set(HEADERS.attribution, attribution);
    if (causedBy) {
      const { traceparent, ref } = passOnCause(causedBy);
      headers.set(HEADERS.cause, toBase64url(JSON.stringify(ref)));
      if (!headers.has('traceparent')) headers.set('traceparent', traceparent);
    }
    let sent: Sent = {
      method: request.method,
      url: request.url.split('#', 1)[0] as string,
      body: new Uint8Array(await request.arrayBuffer()),
    };
    let mayPay = pay !== undefined;
    for (let hops = 0; hops <= MAX_REDIRECTS; ) {
      await honourPolicy(sent.url, options);
      const [response, checked] = await exchange(sent, { ...init, signal: request.signal }, headers);
      const location =
        REDIRECTS.includes(response.status) && request.redirect !== 'manual'
          ? response.headers.get('location')
          : null;
      const paid =
        response.status === 402 && mayPay
          ? await pay?.(await toChallenge(sent.url, response.headers, checked, options))
          : undefined;
      if (location === null && !paid) return toPeacResponse(response, checked, sent.url);
      if (checked.body instanceof ReadableStream) await checked.body.cancel();
      if (paid) {
        mayPay = false;
        headers.set(HEADERS.receipt, paid);
      } else if (request.redirect === 'error') break;
      else [sent, hops] = [redirected(sent, headers, response.status, location as string), hops + 1];
    }
    throw new PeacError('E_FETCH_BLOCKED', `${quote(request.url)} redirects more often than is allowed.`);
  };
}
