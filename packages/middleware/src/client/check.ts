import { createDigester, type Digest, parseJson } from '@peac/crypto';
import { attempt, decodeText, HEADERS, isObject, LIMITS, orThrow, toFailure } from '@peac/kernel';
import {
  createReceiptView,
  decodeReceipt,
  type ExchangeOutcome,
  fetchPointedReceipt,
  guardedFetch,
  type ReceiptView,
  readHttpTransport,
  refusedExchange,
  type VerifyOptions,
  verifyExchange,
} from '@peac/protocol';
import { collect, WHOLE } from '../body.js';
import { HTTP_EXTENSION_KEY, type HttpEvidence } from '../exchange.js';
import { BODY_PROFILE } from '../respond.js';
import { isEventStream, SSE_MARK } from '../stream.js';

export interface Sent {
  readonly method: string;
  readonly url: string;
  readonly body: Uint8Array;
}

/** A response's body, and what its receipt turns out to be. */
export interface Checked {
  readonly body: Uint8Array | ReadableStream<Uint8Array> | null;
  /** For a stream, this reads ahead to its end unless someone else is reading it. */
  outcome(): Promise<ExchangeOutcome>;
}

const MAX_BUFFERED_BYTES = 16 * 1024 * 1024;
const NEWLINE = 10;

const evidenceIn = ({ extensions }: ReceiptView): Partial<HttpEvidence> =>
  isObject(extensions[HTTP_EXTENSION_KEY]) ? extensions[HTTP_EXTENSION_KEY] : {};

/** Only to know what to compare. Nothing is believed until the receipt has been verified. */
function peekEvidence(jws: string | undefined): Partial<HttpEvidence> {
  const peeked = attempt(() => ({
    evidence: evidenceIn(createReceiptView(decodeReceipt(jws as string).claims)),
  }));
  return peeked.valid ? peeked.evidence : {};
}

type Compare = (
  jws: string | undefined,
  output: Uint8Array | Digest | undefined,
  streamId?: string,
) => Promise<ExchangeOutcome>;

function createCompare({ method, url, body }: Sent, status: number, trust: VerifyOptions): Compare {
  return (jws, output, streamId) => {
    const hasInput = attempt(() => ({
      has: createReceiptView(decodeReceipt(jws as string).claims).interaction?.input !== undefined,
    }));
    const input = hasInput.valid && hasInput.has ? body : undefined;
    return verifyExchange(
      jws,
      {
        input,
        output,
        differs({ resource }, view) {
          const http = evidenceIn(view);
          if (resource?.method !== method) return 'the method';
          if (resource.uri !== url && resource.uri !== url.split('?', 1)[0]) return 'the URL';
          if (http.status !== status) return 'the status';
          if (http.stream?.id !== streamId) return 'the stream';
          return !input && body.length > 0 && !http.input_unbound && 'what was sent';
        },
      },
      trust,
    );
  };
}

/** With both headers, the first is the handler's own receipt, and the pointer leads to that of the exchange. */
async function receiptInHeaders(headers: Headers, trust: VerifyOptions): Promise<string | undefined> {
  const pointer = headers.get(HEADERS.receiptPointer);
  const found = orThrow(
    readHttpTransport({ headers: pointer === null ? headers : { [HEADERS.receiptPointer]: pointer } }),
  );
  return found.pointer ? fetchPointedReceipt(found.pointer, trust) : found.receipts[0];
}

function receiptInBody(bytes: Uint8Array): { jws?: string; data: Uint8Array } {
  const parsed = attempt(() => ({ body: parseJson(decodeText(bytes)) }));
  const [jws] = orThrow(readHttpTransport({ body: parsed.valid ? parsed.body : undefined })).receipts;
  const { before, after } = BODY_PROFILE;
  const end = bytes.length - `${after}${jws}"}`.length;
  const text = (from: number, length: number): string =>
    String.fromCharCode(...bytes.subarray(from, from + length));
  const isWrapped =
    jws !== undefined && text(0, before.length) === before && text(end, after.length) === after;
  return { jws, data: isWrapped ? bytes.subarray(before.length, end) : bytes };
}

/** Hashes a stream. In an event stream it also finds each receipt, with the digest of all that came before it. */
function createScanner(isEvents: boolean): {
  scan(chunk: Uint8Array): { jws: string; before: Digest }[];
  digest(): Digest;
} {
  const digester = createDigester(WHOLE);
  let atLineStart = true;
  let comment: { text: string; before: Digest } | undefined;
  function scan(chunk: Uint8Array): { jws: string; before: Digest }[] {
    const found: { jws: string; before: Digest }[] = [];
    for (let at = 0; at < chunk.length; ) {
      const piece = chunk.subarray(at, isEvents ? chunk.indexOf(NEWLINE, at) + 1 || undefined : undefined);
      at += piece.length;
      if (atLineStart)
        comment =
          isEvents && piece[0] === SSE_MARK.charCodeAt(0)
            ? { text: '', before: digester.digest() }
            : undefined;
      if (comment && comment.text.length < LIMITS.receiptLength)
        comment.text += new TextDecoder().decode(piece);
      digester.update(piece);
      atLineStart = piece.at(-1) === NEWLINE;
      if (atLineStart && comment?.text.startsWith(SSE_MARK))
        found.push({ jws: comment.text.slice(SSE_MARK.length).trim(), before: comment.before });
    }
    return found;
  }
  return { scan, digest: digester.digest };
}

async function fetchFinal(url: string, trust: VerifyOptions): Promise<string | undefined> {
  const { status, body } = await guardedFetch(url, { ...trust, maxRedirects: 0 });
  return status === 200 ? decodeText(body) : undefined;
}

const UNFINISHED = refusedExchange({
  code: 'E_RECEIPT_MISSING',
  message: 'The stream ended without its last receipt, so it may have been cut short.',
});

type Keep = (outcome: ExchangeOutcome) => Promise<ExchangeOutcome>;

async function checkStream(
  source: ReadableStream<Uint8Array>,
  headers: Headers,
  jws: string,
  compare: Compare,
  trust: VerifyOptions,
  keep: Keep,
): Promise<Checked> {
  const { stream } = peekEvidence(jws);
  const opening = stream && (await keep(await compare(jws, undefined, stream.id)));
  if (opening && !opening.valid) return { body: source, outcome: async () => opening };
  const reader = source.getReader();
  const { scan, digest } = createScanner(stream !== undefined && isEventStream(headers));
  let last: { outcome: ExchangeOutcome; endsAt: number } | undefined;
  let settle: (outcome: ExchangeOutcome) => void;
  let isOver = false;
  const settled = new Promise<ExchangeOutcome>((resolve) => {
    settle = resolve;
  });
  const isComplete = (receipt: string | undefined): boolean =>
    peekEvidence(receipt).stream?.end === 'complete';

  async function conclude(): Promise<ExchangeOutcome> {
    if (!stream) return keep(await compare(jws, digest()));
    if (last && isComplete(last.outcome.jws) && digest().bytes <= last.endsAt) return last.outcome;
    const final = await fetchFinal(String(stream.final), trust).catch(() => undefined);
    return keep(isComplete(final) ? await compare(final, digest(), stream.id) : UNFINISHED);
  }

  async function step(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    if (isOver) return;
    try {
      const { done, value } = await reader.read();
      if (isOver) return;
      if (done) {
        isOver = true;
        settle(await conclude());
        return controller.close();
      }
      for (const { jws: part, before } of scan(value)) {
        last = {
          outcome: await keep(await compare(part, before, stream?.id)),
          endsAt: before.bytes + `${SSE_MARK}${part}\n\n`.length,
        };
        if (!last.outcome.valid) settle(last.outcome);
      }
      controller.enqueue(value);
    } catch (error) {
      isOver = true;
      settle(UNFINISHED);
      controller.error(error);
    }
  }

  let turn = Promise.resolve();
  let advance: () => Promise<void>;
  const body = new ReadableStream<Uint8Array>({
    start(controller) {
      advance = () => {
        turn = turn.then(() => step(controller));
        return turn;
      };
    },
    pull: () => advance(),
    cancel(reason) {
      isOver = true;
      settle(UNFINISHED);
      return reader.cancel(reason);
    },
  });
  return {
    body,
    async outcome() {
      while (!isOver && !body.locked) await advance();
      return settled;
    },
  };
}

/** Finds a response's receipt and holds it against the bytes. `keep` gets every outcome, for each receipt of a stream too. */
export async function checkResponse(
  sent: Sent,
  response: Response,
  trust: VerifyOptions,
  keep: Keep,
): Promise<Checked> {
  const { status, headers } = response;
  const compare = createCompare(sent, status, trust);
  let body: Checked['body'] = response.body;
  const known = async (outcome: ExchangeOutcome): Promise<Checked> => {
    await keep(outcome);
    return { body, outcome: async () => outcome };
  };
  const inHeaders = await receiptInHeaders(headers, trust).catch(toFailure);
  if (typeof inHeaders === 'object') return known(refusedExchange(inHeaders));
  const isStream = peekEvidence(inHeaders).stream !== undefined || isEventStream(headers);
  const mayBeInBody =
    inHeaders === undefined && /^application\/json/i.test(headers.get('content-type') ?? '');
  if (body && !isStream && (inHeaders !== undefined || mayBeInBody))
    body = await collect(body, MAX_BUFFERED_BYTES);
  if (body instanceof ReadableStream)
    return inHeaders === undefined
      ? known(await compare(undefined, undefined))
      : checkStream(body, headers, inHeaders, compare, trust, keep);
  const bytes = body ?? new Uint8Array();
  const found = attempt(() =>
    inHeaders === undefined ? receiptInBody(bytes) : { jws: inHeaders, data: bytes },
  );
  if (!found.valid) return known(refusedExchange(found));
  body &&= found.data;
  return known(await compare(found.jws, found.data));
}
