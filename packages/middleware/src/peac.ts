import type { Digest } from '@peac/crypto';
import { failure } from '@peac/kernel';
import { watchStream } from './body.js';
import { createConfig } from './config.js';
import { admit } from './gate.js';
import type { PeacOptions, RequestContext } from './options.js';
import { problemReply, type Reply, toResponse } from './reply.js';
import type { Incoming } from './request.js';
import { respond } from './respond.js';

export interface Peac {
  /**
   * Answers a request: with a document or a refusal, or with what `next` gives, plus a receipt. Read the body
   * from the request that `next` gets. Without the client's `address`, anonymous clients share one rate limit.
   */
  handle(
    request: Request,
    next: (request: Request, context: RequestContext | undefined) => Response | Promise<Response>,
    client?: { address?: string },
  ): Promise<Response>;
}

/** `replace` gets the request that the handler must read, when its body is being hashed on the way. */
export function toIncoming(
  request: Request,
  raw: unknown,
  address: string | undefined,
  replace: (request: Request) => void,
): Incoming {
  const { method, url, headers } = request;
  function watchBody(): (() => Digest | undefined) | undefined {
    if (method === 'GET' || method === 'HEAD') return undefined;
    if (request.bodyUsed) return () => undefined;
    if (!request.body) return undefined;
    const { body, digest } = watchStream(request.body);
    replace(new Request(request, { body, duplex: 'half' } as RequestInit));
    return digest;
  }
  return { method, target: url.slice(url.indexOf('/', 8)), headers, address, raw, watchBody };
}

/** The headers are copied, since those of a redirect or a fetched response cannot be changed. */
export const fromResponse = ({ status, headers, body }: Response): Reply => ({
  status,
  headers: new Headers(headers),
  body,
});

/**
 * Puts any `Request`-to-`Response` handler under a policy. It throws at once for a bad configuration.
 *
 * @example
 * const peac = createPeac({ issuer, signingKey, policy });
 * export default { fetch: (request) => peac.handle(request, handler) };
 */
export function createPeac(options: PeacOptions<Request>): Peac {
  const config = createConfig(options as PeacOptions);
  return {
    async handle(given, next, { address } = {}) {
      let request = given;
      const incoming = toIncoming(given, given, address, (watched) => {
        request = watched;
      });
      const { reply, exchange } = await admit(incoming, config);
      if (reply) return toResponse(reply);
      if (!exchange) return next(request, undefined);
      let answer: Reply;
      try {
        const response = await next(request, exchange.context);
        if (response.status === 101) return await exchange.sign(101, undefined).then(() => response);
        answer = fromResponse(response);
      } catch (error) {
        // The client may have paid, so the failure gets its receipt too.
        config.report(error);
        answer = problemReply(failure('E_INTERNAL', 'The handler failed.'));
      }
      return toResponse(await respond(exchange, answer));
    },
  };
}
