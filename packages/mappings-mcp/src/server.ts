import { isObject, type JsonObject, PeacError } from '@peac/kernel';
import { type Receipt, withReceipt } from './meta.js';
import { createRecorder, type McpReceiptOptions, type Recorder } from './recorder.js';
import { type Refusal, Session } from './session.js';

interface Transport {
  start(): Promise<void>;
  send(message: JsonObject, options?: unknown): Promise<void>;
  onmessage?(message: JsonObject, extra?: unknown): void;
  onclose?(): void;
}

interface Connectable {
  connect(transport: Transport, ...rest: unknown[]): Promise<unknown>;
  readonly transport?: unknown;
}

/** The SDK has parsed each id by now, so it can be its own key. */
const itself = (id: unknown): unknown => id;

function amended(message: JsonObject, receipt: Receipt): JsonObject {
  if (isObject(message.result)) return { ...message, result: withReceipt(message.result, receipt) };
  const error = message.error as JsonObject;
  // An error has no `_meta` of its own. Its `data` can take one, unless that is text or a list.
  return isObject(error) && isObject(error.data ?? {})
    ? { ...message, error: { ...error, data: withReceipt(error.data ?? {}, receipt) } }
    : message;
}

/** The transport is the one place that sees the raw arguments and the final result, in both major versions. */
function watch(transport: Transport, recorder: Recorder): void {
  const session = new Session<unknown>(recorder);
  const [start, send] = [transport.start.bind(transport), transport.send.bind(transport)];

  transport.send = async (message, options) => {
    if (message.method !== undefined || !session.noteAnswer(message.id)) return send(message, options);
    const { receipt, error } = (await session.response(message.id, message)) ?? {};
    if (error) return send({ jsonrpc: '2.0', id: message.id, error }, options);
    return send(receipt ? amended(message, receipt) : message, options);
  };

  // `connect` has set its callbacks by the time that it calls `start`.
  transport.start = () => {
    const { onmessage, onclose } = transport;
    let waiting: Promise<void> | undefined;
    function receive(message: JsonObject, extra: unknown): Promise<void> | void {
      const act = (refusal: Refusal): void => {
        const answer = refusal && { jsonrpc: '2.0', id: message.id, ...refusal };
        if (answer) ('result' in answer ? transport.send(answer) : send(answer)).catch(recorder.report);
        else onmessage?.(message, extra);
      };
      const refusal = session.request(message, itself, extra);
      return refusal instanceof Promise ? refusal.then(act) : act(refusal);
    }
    transport.onmessage = (message, extra) => {
      // While `subject` is being asked, later messages wait, so that a cancellation cannot overtake its call.
      const turn = waiting ? waiting.then(() => receive(message, extra)) : receive(message, extra);
      if (!turn) return;
      const settled = turn.catch(recorder.report).then(() => {
        if (waiting === settled) waiting = undefined;
      });
      waiting = settled;
    };
    transport.onclose = () => {
      void session.close();
      onclose?.();
    };
    return start();
  };
}

/**
 * Gives every tool of an MCP server a receipt, for errors and cancellations too. Call it before `connect`.
 * It takes an `McpServer` or `Server` of either major version of the SDK, and returns it.
 *
 * @example
 * const server = withReceipts(new McpServer({ name: 'tools', version: '1.0.0' }), { issuer, signingKey });
 */
export function withReceipts<Server extends object>(server: Server, options: McpReceiptOptions): Server {
  const recorder = createRecorder(options);
  const inner = ((server as { server?: unknown })?.server ?? server) as Connectable;
  if (typeof inner?.connect !== 'function' || inner.transport)
    throw new PeacError('E_INVALID_CONFIG', 'withReceipts takes an MCP server that is not yet connected.');
  const connect = inner.connect.bind(inner);
  inner.connect = (transport, ...rest) => {
    watch(transport, recorder);
    return connect(transport, ...rest);
  };
  return server;
}
