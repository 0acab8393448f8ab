import { type CrossChainRef, readCrossChainRef } from '@peac/chain';
import { type Digest, fromBase64url, parseJson } from '@peac/crypto';
import { attempt, decodeText, PeacError } from '@peac/kernel';
import type { PeacRequest } from './options.js';

/** What an adapter tells the core of a request. */
export interface Incoming extends Pick<PeacRequest, 'method' | 'headers' | 'address' | 'raw'> {
  /** The path and query, as they were sent. */
  readonly target: string;
  /** Starts hashing the body, if there is one. What it returns gives the digest once all of the body has passed. */
  watchBody(): (() => Digest | undefined) | undefined;
}

const MAX_URL_LENGTH = 2048;
const MAX_METHOD_LENGTH = 16;
const PLAIN_PATH = /^(?:\/[a-z\d_-]+)+$/;
const MAX_CAUSE_LENGTH = 2048;

/** Routers differ on case, escapes, slashes and `;` parameters. A price must hold for whatever any of them would match. */
export function routeOf(path: string): string {
  const decoded = path.replace(/(?:%[\da-f]{2})+/gi, (run) =>
    new TextDecoder().decode(Uint8Array.from(run.slice(1).split('%'), (hex) => Number.parseInt(hex, 16))),
  );
  return decoded
    .toLowerCase()
    .replace(/;[^/]*/g, '')
    .replace(/\/+/g, '/')
    .replace(/(?<=.)\/$/, '');
}

/** The request for callbacks, and the URL that receipts bind. */
export function readRequest(
  incoming: Incoming,
  origin: string,
  includeQuery: boolean | undefined,
): { request: PeacRequest; resource: string } {
  const { method, target, headers, address, raw } = incoming;
  // Most targets are a plain path, which needs none of the care below.
  if (
    PLAIN_PATH.test(target) &&
    origin.length + target.length <= MAX_URL_LENGTH &&
    method.length <= MAX_METHOD_LENGTH
  ) {
    const url = origin + target;
    return { request: { method, url, path: target, headers, address, raw }, resource: url };
  }
  const path = routeOf(target.split(/[?#]/, 1)[0] as string);
  // We would resolve these and a router might not, so that one resource is priced and another served.
  if (!target.startsWith('/') || /\\|\/\.\.?(?:\/|$)|\p{Cc}/u.test(path)) {
    throw new PeacError(
      'E_INVALID_FORMAT',
      'The path must begin with a slash, and have no dot segment, backslash or control character.',
    );
  }
  const url = new URL(origin + target).href.split('#', 1)[0] as string;
  const resource = includeQuery ? url : (url.split('?', 1)[0] as string);
  if (resource.length > MAX_URL_LENGTH || method.length > MAX_METHOD_LENGTH) {
    throw new PeacError(
      'E_CONSTRAINT_VIOLATION',
      `A receipt can bind a URL of ${MAX_URL_LENGTH} characters and a method of ${MAX_METHOD_LENGTH}.`,
    );
  }
  return { request: { method, url, path, headers, address, raw }, resource };
}

/** Like a `traceparent`, a cause that is malformed is ignored. */
export function readCause(header: string | null): CrossChainRef | undefined {
  if (header === null || header.length > MAX_CAUSE_LENGTH) return undefined;
  const read = attempt(() => ({ value: parseJson(decodeText(fromBase64url(header))) }));
  return read.valid ? readCrossChainRef(read.value) : undefined;
}
