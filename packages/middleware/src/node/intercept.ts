import { Buffer } from 'node:buffer';
import { EventEmitter } from 'node:events';
import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import type { Exchange } from '../exchange.js';
import type { Body, Reply } from '../reply.js';
import { respond } from '../respond.js';
import { toHeaders } from './incoming.js';

const QUEUE_BYTES = 65_536;
const REPLACED = ['writeHead', 'flushHeaders', 'write', 'end', 'on'] as const;
type Methods = Pick<ServerResponse, (typeof REPLACED)[number]>;

export function setHeaders(res: Pick<ServerResponse, 'setHeader'>, headers: Headers): void {
  for (const [name, value] of headers)
    res.setHeader(name, name === 'set-cookie' ? headers.getSetCookie() : value);
}

function readArguments(args: unknown[]): { chunk?: Buffer; callback?: () => void } {
  const callback = args.find((each) => typeof each === 'function') as (() => void) | undefined;
  const [data, encoding] = args;
  if (typeof data === 'string')
    return {
      chunk: Buffer.from(data, typeof encoding === 'string' ? (encoding as BufferEncoding) : 'utf8'),
      callback,
    };
  // Copied, since the writer may reuse its buffer once it has been called back.
  return { chunk: data && data !== callback ? Buffer.from(data as Uint8Array) : undefined, callback };
}

/** Turns what a handler writes into a `Reply`, and writes out what the core makes of it. */
class Interceptor {
  readonly #real: Methods;
  #headWritten = false;
  #ended = false;
  #started = false;
  /** While one of the real methods runs, `headersSent` and `writableEnded` must tell the truth. */
  #inReal = false;
  #source: ReadableStreamDefaultController<Uint8Array> | undefined;
  #onRoom: (() => void)[] = [];
  #wake = (): void => {};

  constructor(
    private readonly res: ServerResponse,
    private readonly exchange: Exchange,
  ) {
    this.#real = Object.fromEntries(REPLACED.map((name) => [name, res[name].bind(res)])) as Methods;
    Object.assign(res, {
      writeHead: (...args: unknown[]) => this.#writeHead(args),
      flushHeaders: () => this.#start(),
      write: (...args: unknown[]) => this.#write(args),
      end: (...args: unknown[]) => this.#end(args),
      // Compression that is mounted before us would take these listeners for its own stream.
      on: (event: string, listener: () => void) =>
        event === 'drain'
          ? EventEmitter.prototype.on.call(res, event, listener)
          : this.#real.on(event, listener),
    });
    const report = (name: string, pretended: () => boolean): void => {
      Object.defineProperty(res, name, {
        configurable: true,
        get: () => (!this.#inReal && pretended()) || Reflect.get(Object.getPrototypeOf(res), name, res),
      });
    };
    report('headersSent', () => this.#headWritten);
    report('writableEnded', () => this.#ended);
  }

  #callReal<Outcome>(call: (real: Methods) => Outcome): Outcome {
    this.#inReal = true;
    try {
      return call(this.#real);
    } finally {
      this.#inReal = false;
    }
  }

  #writeHead([status, ...rest]: unknown[]): ServerResponse {
    const { res } = this;
    if (this.#headWritten) return res;
    this.#headWritten = true;
    res.statusCode = status as number;
    if (typeof rest[0] === 'string') res.statusMessage = rest[0];
    const given = rest.find((each) => typeof each === 'object') ?? {};
    const lines = (
      Array.isArray(given)
        ? Array.isArray(given[0])
          ? given.flat(1)
          : given
        : Object.entries(given as OutgoingHttpHeaders).flat(1)
    ) as string[];
    for (let at = 0; at < lines.length; at += 2) res.removeHeader(lines[at] as string);
    for (let at = 0; at < lines.length; at += 2)
      res.appendHeader(lines[at] as string, lines[at + 1] as string);
    return res;
  }

  #start(whole?: Body): void {
    if (this.#started) return;
    this.#started = true;
    const { res } = this;
    // Through `res`, as Node does it, so that whatever is mounted after us gets its turn at the headers.
    if (!this.#headWritten) res.writeHead(res.statusCode);
    const answer = {
      status: res.statusCode,
      headers: toHeaders(res.getHeaders()),
      body: whole === undefined ? this.#createSource() : whole,
    };
    respond(this.exchange, answer)
      .then((reply) => this.#send(reply, reply.headers !== answer.headers))
      .catch((error) => res.destroy(error));
  }

  #createSource(): ReadableStream<Uint8Array> {
    const makeRoom = (): void => {
      for (const callback of this.#onRoom.splice(0)) callback();
    };
    return new ReadableStream<Uint8Array>(
      {
        start: (controller) => {
          this.#source = controller;
          this.#real.on(
            'close',
            () =>
              this.#started &&
              !this.#ended &&
              setImmediate(() => controller.error(new Error('The response was closed before it ended.'))),
          );
        },
        pull: makeRoom,
        cancel: () => {
          this.#source = undefined;
          makeRoom();
        },
      },
      { highWaterMark: QUEUE_BYTES, size: ({ length }) => length },
    );
  }

  #enqueue(chunk: Buffer | undefined): void {
    if (chunk?.length && this.#source?.desiredSize !== null) this.#source?.enqueue(chunk);
  }

  #write(args: unknown[]): boolean {
    const { chunk, callback } = readArguments(args);
    this.#start();
    if (!this.#ended) this.#enqueue(chunk);
    if ((this.#source?.desiredSize ?? 1) > 0) {
      if (callback) process.nextTick(callback);
      return true;
    }
    if (this.#onRoom.length === 0) this.#onRoom.push(() => this.#emitDrain());
    if (callback) this.#onRoom.push(callback);
    return false;
  }

  /** Our own `drain` says that the queue has room, and must not be taken for the socket's. */
  #emitDrain(): void {
    const wake = this.#wake;
    this.#wake = () => {};
    this.res.emit('drain');
    this.#wake = wake;
  }

  #end(args: unknown[]): ServerResponse {
    const { chunk, callback } = readArguments(args);
    if (callback) this.res.once('finish', callback);
    if (this.#ended) return this.res;
    this.#ended = true;
    if (!this.#started) this.#start(chunk ?? null);
    else if (this.#source && this.#source.desiredSize !== null) {
      this.#enqueue(chunk);
      this.#source.close();
    }
    return this.res;
  }

  async #send({ status, headers, body }: Reply, isReplaced: boolean): Promise<void> {
    const { res } = this;
    for (const name of res.getHeaderNames()) if (!headers.has(name)) res.removeHeader(name);
    setHeaders(res, headers);
    if (isReplaced) res.statusMessage = '';
    const isStream = body instanceof ReadableStream;
    const hasBody = res.req.method !== 'HEAD' && status !== 204 && status !== 304;
    if (!isStream && hasBody && !headers.has('transfer-encoding'))
      res.setHeader('content-length', Buffer.byteLength(body ?? ''));
    this.#callReal((real) => real.writeHead(status));
    if (isStream) await this.#pump(body.getReader());
    this.#callReal((real) => (isStream || body === null ? real.end() : real.end(body)));
  }

  async #pump(reader: ReadableStreamDefaultReader<Uint8Array>): Promise<void> {
    const res = this.res as ServerResponse & { flush?(): void };
    const stop = (): void => {
      reader.cancel().catch(() => {});
      this.#wake();
    };
    if (res.destroyed) stop();
    this.#real.on('close', stop);
    this.#real.on('drain', () => this.#wake());
    this.#callReal((real) => real.flushHeaders());
    const isEvents = /^text\/event-stream/i.test(String(res.getHeader('content-type')));
    for (let read = await reader.read(); !read.done; read = await reader.read()) {
      const { value } = read;
      const hasRoom = this.#callReal((real) => real.write(value));
      // The handler's own flush came before we had passed its event on to the compressor.
      if (isEvents) res.flush?.();
      if (hasRoom || res.destroyed) continue;
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
  }
}

export function intercept(res: ServerResponse, exchange: Exchange): void {
  new Interceptor(res, exchange);
}
