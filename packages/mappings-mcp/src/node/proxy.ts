import type { Buffer } from 'node:buffer';
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import type { Readable, Writable } from 'node:stream';
import { isObject, type JsonObject, PeacError, quote } from '@peac/kernel';
import { metaOf, receiptMembers } from '../meta.js';
import { createRecorder, type McpReceiptOptions } from '../recorder.js';
import { isAnswer, type RpcError, Session } from '../session.js';
import { mergeAt } from './json-text.js';
import { keyAt, keyOf, linesOf, parse, parseLoosely } from './messages.js';

export interface McpProxyOptions extends McpReceiptOptions {
  /** The server's program and its arguments. No shell reads them. */
  command: readonly string[];
  /** The server does not inherit a variable that holds one of these, nor `PEAC_SIGNING_KEY_JSON` or `PEAC_LEDGER_URL`. */
  withhold?: readonly string[];
}

const MAX_AWAITING_RECEIPT = 256;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const GONE: RpcError = { code: -32000, message: 'The server ended before it answered.' };
const NOT_JSON: RpcError = {
  code: -32603,
  message: "The server's answer is not JSON: it holds NaN or Infinity.",
};

const ignore = (): void => {};
const write = (stream: Writable, line: string | Buffer): Promise<void> =>
  new Promise((done) => stream.write(line, () => done()));
const responseText = (key: string, body: object): string =>
  `{"jsonrpc":"2.0","id":${key},${JSON.stringify(body).slice(1)}\n`;

async function answer(
  session: Session<string>,
  key: string,
  text: string,
  message: JsonObject,
): Promise<void> {
  const { receipt, error } = (await session.response(key, message)) ?? {};
  if (error) return write(process.stdout, responseText(key, { error }));
  const data = isObject(message.error) ? (message.error.data ?? {}) : undefined;
  const [holder, path] = isObject(message.result) ? [message.result, ['result']] : [data, ['error', 'data']];
  return write(
    process.stdout,
    receipt && isObject(holder)
      ? `${mergeAt(text, [...path, '_meta'], receiptMembers(receipt, metaOf(holder)))}\n`
      : text,
  );
}

/** Answers an open call in the server's place. */
const answerWith = (session: Session<string>, key: string, error: RpcError): Promise<void> =>
  answer(session, key, responseText(key, { error }), { error });

/** A batch would hide from us a tool call, or an answer that could pass for that of one. */
const mayPass = (session: Session<string>, batch: unknown[]): boolean =>
  !batch.some((each) => isObject(each) && (each.method === 'tools/call' || each.method === 'tasks/result')) &&
  batch.every((each) => !isObject(each) || !session.request(each, keyOf));

async function relayRequests(session: Session<string>, server: Writable): Promise<void> {
  for await (const line of linesOf(process.stdin)) {
    const text = line.toString().trim();
    const message = parse(text);
    if (text === '') continue;
    // A more lenient server might find a call in what we cannot read.
    if (Array.isArray(message) ? !mayPass(session, message) : !isObject(message)) {
      const error =
        message === undefined
          ? { code: -32700, message: 'The message is not JSON.' }
          : {
              code: -32600,
              message: 'Send each tool call as one object, not in a batch, and use each id once.',
            };
      await write(process.stdout, responseText('null', { error }));
      continue;
    }
    const refusal = isObject(message)
      ? await session.request(message, (id, path) => keyAt(text, id, path))
      : undefined;
    if (!refusal) {
      await write(server, line);
      continue;
    }
    const key = keyAt(text, (message as JsonObject).id, ['id']);
    if ('result' in refusal) await answer(session, key, responseText(key, refusal), refusal);
    else await write(process.stdout, responseText(key, refusal));
  }
}

async function relayResponses(session: Session<string>, server: Readable): Promise<void> {
  // Signed side by side, so that a ledger can commit them together.
  const signing = new Set<Promise<unknown>>();
  for await (const line of linesOf(server)) {
    const text = line.toString().replace(/^\uFEFF/, '');
    const exact = parse(text);
    const message = exact ?? parseLoosely(text);
    if (Array.isArray(message))
      for (const each of message.filter(isObject).filter(isAnswer)) session.noteAnswer(keyOf(each.id));
    const key = isObject(message) && isAnswer(message) ? keyAt(text, message.id, ['id']) : undefined;
    if (key !== undefined && session.noteAnswer(key)) {
      const answering = exact
        ? answer(session, key, text, message as JsonObject)
        : answerWith(session, key, NOT_JSON);
      const sent: Promise<unknown> = answering.finally(() => signing.delete(sent));
      if (signing.add(sent).size >= MAX_AWAITING_RECEIPT) await Promise.all(signing);
      continue;
    }
    await Promise.all(signing);
    // A server's stray log line would break the client's parser.
    await write(
      Array.isArray(message) || (isObject(message) && 'jsonrpc' in message) ? process.stdout : process.stderr,
      line,
    );
  }
  await Promise.all(signing);
}

async function startServer(
  [program, ...args]: readonly string[],
  secrets: readonly string[],
): Promise<ChildProcess> {
  const env = Object.entries(process.env).filter(
    ([name, value]) =>
      !/^PEAC_(?:SIGNING_KEY_JSON|LEDGER_URL)$/i.test(name) &&
      !secrets.some((secret) => value?.includes(secret)),
  );
  try {
    const child = spawn(program as string, args, {
      stdio: ['pipe', 'pipe', 'inherit'],
      env: Object.fromEntries(env),
    });
    await once(child, 'spawn');
    return child;
  } catch (cause) {
    throw new PeacError(
      'E_INVALID_CONFIG',
      `The server ${quote(program)} cannot be started (${(cause as NodeJS.ErrnoException).code}).`,
      { cause },
    );
  }
}

/**
 * Runs a stdio MCP server behind this process's standard input and output, and adds a receipt to each tool call.
 * Resolves to the server's exit code, or 128 plus the number of the signal that ended it.
 */
export async function runMcpProxy({ command, withhold = [], ...options }: McpProxyOptions): Promise<number> {
  const recorder = createRecorder(options);
  const session = new Session<string>(recorder);
  const child = await startServer(command, withhold);
  const [stdin, stdout] = [child.stdin as Writable, child.stdout as Readable];
  const exited = once(child, 'exit');
  const passOn = (signal: NodeJS.Signals): void => void child.kill(signal);
  for (const signal of SIGNALS) process.on(signal, passOn);
  // Writing to a server that has died fails. Its exit is what gets reported.
  stdin.on('error', ignore);
  // With the host gone, the server is stopped, and the open calls still get their receipts.
  const onHostGone = (): void => void (child.killed || child.kill());
  process.stdout.on('error', onHostGone);
  process.stderr.on('error', ignore);
  let isOver = false;
  const fail = (error: unknown): void => {
    if (!isOver) recorder.report(error);
    child.kill();
  };

  relayRequests(session, stdin).then(() => stdin.end(), fail);
  const relayed = relayResponses(session, stdout).catch(fail);
  const [code, signal] = (await exited) as [number | null, NodeJS.Signals];
  isOver = true;
  process.stdin.destroy();
  // A grandchild may hold the pipe open for ever. What the server itself wrote is there to read by now.
  const idle = setInterval(() => stdout.readableLength === 0 && stdout.destroy(), 1000);
  await relayed;
  clearInterval(idle);
  await Promise.all(session.openKeys().map((key) => answerWith(session, key, GONE)));
  await session.close();
  for (const name of SIGNALS) process.off(name, passOn);
  return code ?? 128 + constants.signals[signal];
}
