import { failure, HEADERS, orThrow, PeacError, parseTraceparent, quote } from '@peac/kernel';
import { evaluate } from '@peac/policy';
import { type AgentIdentityAttestation, parsePurposes } from '@peac/schema';
import { redeem } from './access.js';
import type { Config } from './config.js';
import { serveDocument } from './documents.js';
import { Exchange } from './exchange.js';
import type { PeacRequest, Subject } from './options.js';
import type { Price } from './price.js';
import { countRequest } from './rate-limit.js';
import { challengeReply, problemReply, type Reply } from './reply.js';
import { type Incoming, readCause, readRequest } from './request.js';
import { faultReply, respond } from './respond.js';

/** We answer the request ourselves, or it goes on to the handler: as an exchange, or with neither when it is skipped. */
export type Admission =
  | { readonly reply: Reply; readonly exchange?: undefined }
  | { readonly reply?: undefined; readonly exchange?: Exchange };

const ANONYMOUS: Subject = Object.freeze({ licensingMode: 'unlicensed' });

async function identify(request: PeacRequest, { options }: Config): Promise<Subject> {
  const found = await options.subject?.(request);
  if (!found) return ANONYMOUS;
  if ('valid' in found) orThrow(found);
  const { subjectType, subjectId, labels, licensingMode = 'unlicensed', attestation } = found as Subject;
  const agent =
    attestation?.type === 'peac/agent-identity'
      ? (attestation as AgentIdentityAttestation).evidence
      : undefined;
  return {
    subjectType: subjectType ?? (agent && 'agent'),
    subjectId: subjectId ?? agent?.agent_id,
    labels,
    licensingMode,
    attestation,
  };
}

function readAttribution({ headers }: PeacRequest): string | undefined {
  const promise = headers.get(HEADERS.attribution) || undefined;
  if (promise === undefined || /^[ -~]{1,256}$/.test(promise)) return promise;
  throw new PeacError('E_INVALID_FORMAT', `${HEADERS.attribution} must be at most 256 characters of ASCII.`);
}

function policyRefusal(
  { context: { evaluation }, attribution }: Exchange,
  { policy }: Config,
): Reply | undefined {
  const { decision, rule, purpose, reason } = evaluation;
  if (decision === 'deny') {
    const asked =
      purpose === undefined ? `A request with no ${HEADERS.purpose} header` : `The purpose ${quote(purpose)}`;
    return problemReply(failure('E_CONTROL_DENIED', `${asked} is not allowed. ${reason}`), {}, { rule });
  }
  if (policy.attribution !== 'required' || attribution !== undefined) return undefined;
  return problemReply(
    failure(
      'E_ATTRIBUTION_REQUIRED',
      `Say in the ${HEADERS.attribution} header how you will credit the source.`,
    ),
  );
}

async function paymentRefusal(
  exchange: Exchange,
  own: Price[] | undefined,
  config: Config,
): Promise<Reply | undefined> {
  const { policy, options } = config;
  const { request, resource } = exchange;
  const prices = own ?? (policy.price ? [{ amount: policy.price, currency: policy.currency as string }] : []);
  try {
    exchange.context = { ...exchange.context, payment: await redeem(request, resource, prices, config) };
    return undefined;
  } catch (error) {
    // A fault of ours is no reason to ask for the money again.
    if (!(error instanceof PeacError) || error.status >= 500) throw error;
    return challengeReply(
      error,
      { resource, prices, env: options.payments?.env ?? 'live', dpop: options.payments?.requireDpop },
      policy,
    );
  }
}

async function decide(incoming: Incoming, config: Config): Promise<Admission> {
  const { options, policy } = config;
  const { request, resource } = readRequest(incoming, config.origin, options.includeQuery);
  const document = serveDocument(request, config);
  if (document) return { reply: await document };
  if (options.skip?.(request) === true) return {};

  const { headers } = request;
  const input = incoming.watchBody();
  const { purposes } = orThrow(parsePurposes(headers.get(HEADERS.purpose)));
  const attribution = readAttribution(request);
  const subject = options.subject ? await identify(request, config) : ANONYMOUS;

  // A flood gets no receipts: signing and storing them is the cost that the limit is there to bound.
  const rate =
    policy.rateLimits.length > 0 ? await countRequest(config, subject.subjectId, request.address) : undefined;
  if (rate?.exceeded)
    return {
      reply: problemReply(failure('E_RATE_LIMITED', "The policy's rate limit is reached."), rate.headers),
    };

  const evaluation = evaluate(
    policy,
    subject === ANONYMOUS ? { licensingMode: 'unlicensed', purposes } : { ...subject, purposes },
  );
  const traceparent = headers.get('traceparent');
  const context = {
    purposes,
    subject,
    evaluation,
    traceparent: parseTraceparent(traceparent) && (traceparent as string),
    causedBy: readCause(headers.get(HEADERS.cause)),
  };
  const exchange = new Exchange(config, request, resource, context, {
    input,
    attribution,
    headers: rate?.headers,
  });

  let refusal = policyRefusal(exchange, config);
  const prices = refusal || options.price === undefined ? undefined : await config.priceOf(request);
  if (!refusal && (prices || evaluation.receipts === 'required'))
    refusal = await paymentRefusal(exchange, prices, config);
  if (!refusal) return { exchange };
  exchange.refused = true;
  return { reply: await respond(exchange, refusal) };
}

/** Decides a request before its handler runs: purposes, subject, rate, policy, attribution, payment. It never throws. */
export function admit(incoming: Incoming, config: Config): Promise<Admission> {
  return decide(incoming, config).catch((error) => ({ reply: faultReply(error, config) }));
}
