import { createConfig } from './config.js';
import { admit } from './gate.js';
import type { PeacOptions, RequestContext } from './options.js';
import { fromResponse, toIncoming } from './peac.js';
import { type Reply, toResponse } from './reply.js';
import { respond } from './respond.js';

/** The part of Hono's `Context` that is used. */
export interface HonoContext {
  readonly req: { raw: Request };
  readonly env?: unknown;
  get res(): Response;
  set res(response: Response | undefined);
  set(key: 'peac', value: RequestContext): void;
}

interface Bindings {
  incoming?: { socket?: { remoteAddress?: string } };
  remoteAddr?: { hostname?: string };
  requestIP?(request: Request): { address: string } | null;
}

/** As Hono's adapters for Node, Deno, Bun and Cloudflare give it. Only on Cloudflare is that header the platform's word. */
function addressOf({ env, req: { raw } }: HonoContext): string | undefined {
  const bindings = (env ?? {}) as Bindings;
  const direct =
    bindings.incoming?.socket?.remoteAddress ??
    bindings.remoteAddr?.hostname ??
    bindings.requestIP?.(raw)?.address;
  return direct ?? ('cf' in raw ? (raw.headers.get('cf-connecting-ip') ?? undefined) : undefined);
}

let keptUnder: symbol | undefined;

/**
 * On Node, Hono keeps a response's text aside and sends it directly, unless someone reads `body`. That would
 * cost more than the signature, so the text is taken from where it is kept. If it is not there, `body` is read.
 */
function keptBody(response: Response): string | Uint8Array | undefined {
  keptUnder ??= Object.getOwnPropertySymbols(response).find(({ description }) => description === 'cache');
  const [status, body] =
    (keptUnder && (response as unknown as Record<symbol, unknown[] | undefined>)[keptUnder]) || [];
  return status === response.status && (typeof body === 'string' || body instanceof Uint8Array)
    ? body
    : undefined;
}

/**
 * The middleware for Hono. A handler finds what was decided in `c.get('peac')`.
 *
 * @example
 * app.use(peac({ issuer, signingKey, policy }));
 */
export function peac<Context extends HonoContext = HonoContext>(
  options: PeacOptions<Context>,
): (c: Context, next: () => Promise<void>) => Promise<Response | undefined> {
  const config = createConfig(options as PeacOptions);
  return async (c, next) => {
    const incoming = toIncoming(c.req.raw, c, addressOf(c), (watched) => {
      c.req.raw = watched;
    });
    const { reply, exchange } = await admit(incoming, config);
    if (reply) return toResponse(reply);
    if (exchange) c.set('peac', exchange.context);
    await next();
    if (!exchange) return undefined;
    const { res } = c;
    if (res.status === 101) return exchange.sign(101, undefined).then(() => undefined);
    const kept = keptBody(res);
    const answer: Reply =
      kept === undefined ? fromResponse(res) : { status: res.status, headers: res.headers, body: kept };
    const signed = await respond(exchange, answer);
    if (signed.body === kept) return undefined;
    // Cleared first, or Hono would copy the old headers over the new.
    c.res = undefined;
    c.res = toResponse(signed);
    return undefined;
  };
}
