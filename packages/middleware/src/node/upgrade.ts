import { Buffer } from 'node:buffer';
import { type IncomingMessage, STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import { createDigester } from '@peac/crypto';
import type { IssuedReceipt } from '@peac/protocol';
import { WHOLE } from '../body.js';
import type { Config } from '../config.js';
import type { Exchange } from '../exchange.js';
import { admit } from '../gate.js';
import type { RequestContext } from '../options.js';
import type { Reply } from '../reply.js';
import { attach, faultReply } from '../respond.js';
import { StreamReceipts } from '../stream.js';
import { fromNode } from './incoming.js';

/** An admitted WebSocket. Its receipts bind all that was received and all that was sent, each joined in order. */
export interface SocketSession {
  /** Absent for a request that was skipped. */
  readonly context?: RequestContext;
  /** The lines to add to the 101 response. One is the opening receipt. */
  readonly headerLines: readonly string[];
  received(message: string | Uint8Array): void;
  sent(message: string | Uint8Array): void;
  /** The last receipt. It is issued by itself when the socket closes; ask for it sooner to send it to the peer. */
  close(): Promise<IssuedReceipt | undefined>;
}

const linesOf = (headers: Headers): string[] => [...headers].map(([name, value]) => `${name}: ${value}`);

export function refuseUpgrade(socket: Duplex, { status, headers, body }: Reply): undefined {
  const bytes = Buffer.from((body ?? '') as string);
  const head = [
    `HTTP/1.1 ${status} ${STATUS_CODES[status]}`,
    ...linesOf(headers),
    `content-length: ${bytes.length}`,
    'connection: close',
    '',
    '',
  ];
  socket.end(Buffer.concat([Buffer.from(head.join('\r\n')), bytes]), () => socket.destroy());
}

async function openSession(exchange: Exchange, socket: Duplex): Promise<SocketSession> {
  const { config, context } = exchange;
  const receipts = new StreamReceipts(exchange, 101);
  const [input, output] = [createDigester(WHOLE), createDigester(WHOLE)];
  const headers = new Headers();
  exchange.describe(headers);
  await attach(await receipts.open(), headers, config);

  function fail(error: unknown): undefined {
    config.report(error);
    socket.destroy();
  }
  function note(digester: typeof input, message: string | Uint8Array): void {
    digester.update(message);
    if (receipts.isDue) receipts.periodic(output.digest(), input.digest()).catch(fail);
  }
  const close = (): Promise<IssuedReceipt | undefined> =>
    receipts.close('complete', output.digest(), input.digest()).catch(fail);
  if (socket.destroyed) await close();
  // Deferred, so that a WebSocket library first delivers the messages that it still holds.
  socket.once('close', () => setImmediate(close));
  return {
    context,
    headerLines: linesOf(headers),
    received: (message) => note(input, message),
    sent: (message) => note(output, message),
    close,
  };
}

export async function upgrade(
  req: IncomingMessage,
  socket: Duplex,
  config: Config,
): Promise<SocketSession | undefined> {
  // Node has let go of the socket, and a reset while we decide would end the process.
  socket.on('error', () => {});
  const { reply, exchange } = await admit(fromNode(req), config);
  if (reply) return refuseUpgrade(socket, reply);
  if (!exchange) return { headerLines: [], received() {}, sent() {}, close: async () => undefined };
  return openSession(exchange, socket).catch((error) => refuseUpgrade(socket, faultReply(error, config)));
}
