import { type Digest, toBytes, uuidv7 } from '@peac/crypto';
import type { IssuedReceipt } from '@peac/protocol';
import { discard } from './body.js';
import { createDecodedDigester, encodingOf } from './decoded.js';
import { HELD_PATH } from './documents.js';
import type { Exchange, StreamPart } from './exchange.js';

/** In an event stream, receipts travel as comments, which `EventSource` and other readers pass over. */
export const SSE_MARK = ': peac-receipt ';
const DEFAULT_PERIOD_SECONDS = 30;

export const isEventStream = (headers: Headers): boolean =>
  /^text\/event-stream/i.test(headers.get('content-type') ?? '');

/** The receipts of one stream, in order. */
export class StreamReceipts {
  readonly #id = uuidv7();
  #parts = 0;
  #signedAt = performance.now();
  #last: Promise<IssuedReceipt> | undefined;

  constructor(
    private readonly exchange: Exchange,
    private readonly status: number,
  ) {}

  #sign(output: Digest | undefined, more: Partial<StreamPart>, input?: Digest): Promise<IssuedReceipt> {
    this.#signedAt = performance.now();
    return this.exchange.sign(this.status, output, { id: this.#id, part: this.#parts++, ...more }, input);
  }

  open(): Promise<IssuedReceipt> {
    return this.#sign(undefined, { final: this.exchange.config.origin + HELD_PATH + this.#id });
  }

  get isDue(): boolean {
    return (
      !this.#last &&
      performance.now() - this.#signedAt >=
        (this.exchange.config.options.streamReceiptSeconds ?? DEFAULT_PERIOD_SECONDS) * 1000
    );
  }

  periodic(output: Digest | undefined, input?: Digest): Promise<IssuedReceipt> {
    return this.#sign(output, {}, input);
  }

  /** However often it is called, a stream has one last receipt. */
  close(
    end: NonNullable<StreamPart['end']>,
    output: Digest | undefined,
    input?: Digest,
  ): Promise<IssuedReceipt> {
    this.#last ??= this.#sign(output, { end }, input).then(async (receipt) => {
      await this.exchange.config.store.put(this.#id, receipt.jws);
      return receipt;
    });
    return this.#last;
  }
}

/** Passes a body on chunk by chunk, and signs what has passed. A receipt that cannot be stored breaks the stream off. */
export function signedStream(
  body: ReadableStream<Uint8Array>,
  headers: Headers,
  receipts: StreamReceipts,
  report: (error: unknown) => void,
): ReadableStream<Uint8Array> {
  const encoding = encodingOf(headers);
  const inBand = isEventStream(headers) && encoding === undefined;
  if (inBand) headers.delete('content-length');
  const digester = createDecodedDigester(encoding);
  const reader = body.getReader();
  let remaining = Number(headers.get('content-length') ?? Number.POSITIVE_INFINITY);
  let tail = '\n\n';
  let canceled = false;
  const isBetweenEvents = (): boolean => /\n\r?\n$/.test(tail);

  function send(controller: ReadableStreamDefaultController<Uint8Array>, text: string): void {
    const bytes = toBytes(text);
    void digester.update(bytes);
    controller.enqueue(bytes);
  }

  async function finish(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    if (inBand && !tail.endsWith('\n')) send(controller, '\n');
    const { jws } = await receipts.close('complete', await digester.end());
    // An empty line would deliver an event that the handler left unfinished.
    if (inBand) send(controller, `${SSE_MARK}${jws}\n${isBetweenEvents() ? '\n' : ''}`);
    controller.close();
  }

  async function pass(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    const { done, value: chunk } = await reader.read();
    if (canceled) return;
    if (done) return finish(controller);
    await digester.update(chunk);
    remaining -= chunk.length;
    // A client that knows the length is done at the last byte, and will ask for the last receipt at once.
    if (remaining <= 0) await receipts.close('complete', await digester.end());
    controller.enqueue(chunk);
    if (inBand) tail = (tail + String.fromCharCode(...chunk.subarray(-3))).slice(-3);
    if (!receipts.isDue || (inBand && !isBetweenEvents())) return;
    const { jws } = await receipts.periodic(digester.soFar());
    if (inBand) send(controller, `${SSE_MARK}${jws}\n\n`);
  }

  async function stop(end: 'canceled' | 'error'): Promise<void> {
    canceled = true;
    discard(reader);
    await receipts.close(end, digester.soFar()).catch(report);
  }

  return new ReadableStream({
    pull: (controller) =>
      pass(controller).catch(async (error) => {
        if (canceled) return;
        report(error);
        await stop('error');
        throw error;
      }),
    cancel: () => stop('canceled'),
  });
}
