import type { IncomingMessage } from 'node:http';
import { createDigester, type Digest } from '@peac/crypto';
import { WHOLE } from '../body.js';
import type { Incoming } from '../request.js';

/** Sees each chunk as the parser hands it over, so that the application can read the body in any way it likes. */
function watchBody(req: IncomingMessage): (() => Digest | undefined) | undefined {
  if (
    req.headers['transfer-encoding'] === undefined &&
    req.httpVersionMajor < 2 &&
    !Number(req.headers['content-length'])
  )
    return undefined;
  // A body parser that is mounted before us has taken the bytes.
  if (req.readableDidRead) return () => undefined;
  const digester = createDigester(WHOLE);
  let ended = req.complete;
  if (req.readableLength > 0) {
    const buffered = req.read();
    digester.update(buffered);
    req.unshift(buffered);
  }
  const { push } = req;
  req.push = (chunk, encoding) => {
    if (chunk === null) ended = true;
    else digester.update(chunk);
    return push.call(req, chunk, encoding);
  };
  return () => (ended ? digester.digest() : undefined);
}

export function toHeaders(
  lines: Readonly<Record<string, string | number | readonly string[] | undefined>>,
): Headers {
  const headers = new Headers();
  for (const [name, values] of Object.entries(lines)) {
    // HTTP/2 has its method and path among the headers.
    if (!name.startsWith(':')) for (const value of [values ?? []].flat()) headers.append(name, String(value));
  }
  return headers;
}

/** Express and Fastify put the client's address in `ip`, by their own setting for trusted proxies. */
export function fromNode(req: IncomingMessage & { originalUrl?: string }, raw: object = req): Incoming {
  return {
    method: req.method ?? 'GET',
    target: req.originalUrl ?? req.url ?? '/',
    headers: toHeaders(req.headers),
    address: (raw as { ip?: string }).ip ?? req.socket?.remoteAddress,
    raw,
    watchBody: () => watchBody(req),
  };
}
