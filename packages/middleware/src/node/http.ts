import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { createConfig } from '../config.js';
import { admit } from '../gate.js';
import type { PeacOptions, RequestContext } from '../options.js';
import { fromNode } from './incoming.js';
import { intercept, setHeaders } from './intercept.js';
import { type SocketSession, upgrade } from './upgrade.js';

export type { SocketSession };

declare module 'node:http' {
  interface IncomingMessage {
    /** What the PEAC middleware decided. */
    peac?: RequestContext;
  }
}

export interface NodeMiddleware<Req extends IncomingMessage> {
  (req: Req, res: ServerResponse, next: () => unknown): Promise<void>;
  /** For the server's `upgrade` event. It gives nothing when it has refused the request and closed the socket. */
  upgrade(req: IncomingMessage, socket: Duplex): Promise<SocketSession | undefined>;
}

/**
 * The middleware for Express and node:http. Mount it before any body parser, so that it sees the request's bytes.
 * A handler finds what was decided in `req.peac`.
 *
 * @example
 * app.use(peac({ issuer, signingKey, policy }));
 */
export function peac<Req extends IncomingMessage = IncomingMessage>(
  options: PeacOptions<Req>,
): NodeMiddleware<Req> {
  const config = createConfig(options as PeacOptions);
  async function middleware(req: Req, res: ServerResponse, next: () => unknown): Promise<void> {
    const { reply, exchange } = await admit(fromNode(req), config);
    if (reply) {
      setHeaders(res, reply.headers);
      res.statusCode = reply.status;
      res.end(reply.body ?? undefined);
      return;
    }
    req.peac = exchange?.context;
    if (exchange) intercept(res, exchange);
    await next();
  }
  return Object.assign(middleware, {
    upgrade: (req: IncomingMessage, socket: Duplex) => upgrade(req, socket, config),
  });
}
