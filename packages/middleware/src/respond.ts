import { computeDigest, type Digest, toBytes } from '@peac/crypto';
import { HEADERS, LIMITS, PeacError } from '@peac/kernel';
import { formatReceiptPointer, type IssuedReceipt } from '@peac/protocol';
import { collect, concat, discard, WHOLE } from './body.js';
import type { Config } from './config.js';
import { createDecodedDigester, encodingOf } from './decoded.js';
import { HELD_PATH } from './documents.js';
import type { Exchange } from './exchange.js';
import { type Body, problemReply, type Reply } from './reply.js';
import { StreamReceipts, signedStream } from './stream.js';

/** A body is held back for its digest up to this size and, if its length is not known, this long. Then it is a stream. */
const MAX_HELD_BYTES = 1024 * 1024;
const MAX_HELD_MS = 250;
const STREAM_TYPES =
  /^(?:text\/event-stream|application\/(?:x-ndjson|jsonl|json-seq)|multipart\/x-mixed-replace)/i;
export const BODY_PROFILE = { before: '{"data":', after: ',"peac_receipt":"' };

/** The answer to anything thrown. A fault of ours is reported, and its details stay with us. */
export function faultReply(error: unknown, { report }: Config): Reply {
  if (!(error instanceof PeacError) || error.status >= 500) report(error);
  return problemReply(error);
}

const fitsHeader = ({ jws }: IssuedReceipt): boolean => jws.length <= LIMITS.headerReceiptBytes;

/** A receipt of the handler's own, such as for a payment, keeps the header. Ours then goes by pointer. */
export function attach(
  receipt: IssuedReceipt,
  headers: Headers,
  { store, origin }: Config,
): Promise<void> | void {
  if (fitsHeader(receipt) && !headers.has(HEADERS.receipt)) return headers.set(HEADERS.receipt, receipt.jws);
  const key = receipt.ref.slice('sha256:'.length);
  headers.set(HEADERS.receiptPointer, formatReceiptPointer(receipt.jws, origin + HELD_PATH + key));
  return store.put(key, receipt.jws);
}

async function digestEncoded(body: string | Uint8Array, encoding: string): Promise<Digest | undefined> {
  const digester = createDecodedDigester(encoding);
  await digester.update(toBytes(body));
  return digester.end();
}

async function sendWhole(
  exchange: Exchange,
  { status, headers }: Reply,
  body: string | Uint8Array | null,
): Promise<Body> {
  const encoding = body?.length ? encodingOf(headers) : undefined;
  const receipt = await exchange.sign(
    status,
    body && encoding ? await digestEncoded(body, encoding) : computeDigest(body ?? '', WHOLE),
  );
  const wrap =
    exchange.config.options.oversize === 'body' &&
    !fitsHeader(receipt) &&
    !encoding &&
    status < 300 &&
    status !== 206;
  if (
    wrap &&
    body?.length &&
    /^application\/json/i.test(headers.get('content-type') ?? '') &&
    !headers.has(HEADERS.receipt)
  ) {
    for (const name of ['content-length', 'etag', 'content-digest']) headers.delete(name);
    // Joined as bytes, so that the client can take out exactly what was hashed.
    return concat([BODY_PROFILE.before, body, `${BODY_PROFILE.after}${receipt.jws}"}`].map(toBytes));
  }
  await attach(receipt, headers, exchange.config);
  return body;
}

async function send(exchange: Exchange, reply: Reply): Promise<Reply> {
  const { status, headers } = reply;
  const { config } = exchange;
  let { body } = reply;
  exchange.describe(headers);
  if (exchange.request.method === 'HEAD' || status === 204 || status === 205 || status === 304) {
    if (body instanceof ReadableStream) discard(body);
    body = null;
  }
  if (body instanceof ReadableStream && !STREAM_TYPES.test(headers.get('content-type') ?? '')) {
    const length = headers.get('content-length');
    if (Number(length) <= MAX_HELD_BYTES)
      body = await collect(body, MAX_HELD_BYTES, length === null ? MAX_HELD_MS : undefined);
  }
  if (!(body instanceof ReadableStream))
    return { status, headers, body: await sendWhole(exchange, reply, body) };
  const receipts = new StreamReceipts(exchange, status);
  try {
    await attach(await receipts.open(), headers, config);
  } catch (error) {
    discard(body);
    throw error;
  }
  return { status, headers, body: signedStream(body, headers, receipts, config.report) };
}

/** Adds the receipt to a handler's answer, in the same `headers`. If that fails, it gives a problem in its place. */
export function respond(exchange: Exchange, reply: Reply): Promise<Reply> {
  return send(exchange, reply).catch((error) => faultReply(error, exchange.config));
}
