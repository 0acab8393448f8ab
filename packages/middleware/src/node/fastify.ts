import { Buffer } from 'node:buffer';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { createConfig } from '../config.js';
import { admit } from '../gate.js';
import type { PeacOptions, RequestContext } from '../options.js';
import { fromNode } from './incoming.js';
import { intercept } from './intercept.js';

/** The part of Fastify's request that is used. */
export interface FastifyRequestLike {
  readonly raw: IncomingMessage;
  peac?: RequestContext;
}

interface FastifyReplyLike {
  readonly raw: ServerResponse;
  code(status: number): FastifyReplyLike;
  headers(values: Record<string, string>): FastifyReplyLike;
  send(payload?: unknown): unknown;
}

interface FastifyLike {
  addHook(name: 'onRequest', hook: (request: never, reply: FastifyReplyLike) => Promise<unknown>): unknown;
}

/**
 * The plugin for Fastify. A handler finds what was decided in `request.peac`.
 *
 * @example
 * await app.register(peac({ issuer, signingKey, policy }));
 */
export function peac<Req extends FastifyRequestLike = FastifyRequestLike>(
  options: PeacOptions<Req>,
): (app: object) => Promise<void> {
  const config = createConfig(options as PeacOptions);
  async function onRequest(request: Req, reply: FastifyReplyLike): Promise<unknown> {
    const { reply: own, exchange } = await admit(fromNode(request.raw, request), config);
    // As bytes, which Fastify sends as they are. They have been hashed.
    if (own)
      return reply
        .code(own.status)
        .headers(Object.fromEntries(own.headers))
        .send(own.body === null ? undefined : Buffer.from(own.body as string));
    request.peac = exchange?.context;
    // On the raw response, and not in onSend, which a handler that streams by `reply.hijack()` goes around.
    if (exchange) intercept(reply.raw, exchange);
    return undefined;
  }
  async function plugin(app: object): Promise<void> {
    (app as FastifyLike).addHook('onRequest', onRequest);
  }
  // Without this, Fastify would confine the hook to the plugin's own routes, of which there are none.
  return Object.assign(plugin, { [Symbol.for('skip-override')]: true });
}
