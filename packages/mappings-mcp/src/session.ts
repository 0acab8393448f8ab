import { isObject, type JsonObject } from '@peac/kernel';
import type { Receipt, ToolCall } from './meta.js';
import type { Recorder, Recording } from './recorder.js';

const MAX_OPEN_CALLS = 10_000;

export interface RpcError {
  readonly code: number;
  readonly message: string;
}

/** What to send in place of, or into, a response. Nothing means that it passes as it is. */
export type Amendment =
  { receipt: Receipt; error?: undefined } | { receipt?: undefined; error: RpcError } | undefined;

/** What to answer a request with, without the server seeing it. Nothing means that it passes. */
export type Refusal = { result: JsonObject } | { error: RpcError } | undefined;

const NOT_RECORDED: RpcError = {
  code: -32603,
  message: 'The receipt for this call could not be made or stored. (E_RECEIPT_NOT_STORED)',
};

/** Some serialisers write an absent method as null. */
export const isAnswer = ({ method }: JsonObject): boolean => method === undefined || method === null;

/** Pairs the tool calls of one connection with their responses. A `Key` stands for a JSON-RPC id. */
export class Session<Key> {
  readonly #calls = new Map<Key, Recording>();
  /** A call that became a task is answered by a later `tasks/result`. */
  readonly #tasks = new Map<unknown, Recording>();
  /**
   * Other requests that are open, and calls that were canceled, which the server may still answer. Such an answer
   * must not be paired with a new call.
   */
  readonly #taken = new Set<Key>();

  constructor(private readonly recorder: Recorder) {}

  /** True if the answer is to a tool call, and so must go to `response`. If not, its id is free again. */
  noteAnswer(key: Key): boolean {
    if (this.#calls.has(key)) return true;
    this.#taken.delete(key);
    return false;
  }

  /** A message from the client. `keyOf` gives the key of the id at a path: its own, or the one that it cancels. */
  request(
    message: JsonObject,
    keyOf: (id: unknown, path: string[]) => Key,
    extra?: unknown,
  ): Refusal | Promise<Refusal> {
    const { method, params, id } = message;
    const given = isObject(params) ? params : {};
    if (method === 'notifications/cancelled')
      return void this.#cancel(keyOf(given.requestId, ['params', 'requestId']));
    if (isAnswer(message) || (id === undefined && method !== 'tools/call')) return undefined;
    const key = keyOf(id, ['id']);
    if (id === undefined || this.#calls.has(key) || this.#taken.has(key))
      return { error: { code: -32600, message: 'A request needs an id that no open one has.' } };
    if (method !== 'tools/call') return void this.#noteOther(key, method, given.taskId);
    if (this.#calls.size + this.#tasks.size >= MAX_OPEN_CALLS)
      return { error: { code: -32603, message: `${MAX_OPEN_CALLS} calls are open already.` } };
    const open = (recording: Recording): Refusal => {
      this.#calls.set(key, recording);
      return recording.denial && { result: recording.denial };
    };
    try {
      const started = this.recorder.start(given as unknown as ToolCall, extra);
      return started instanceof Promise ? started.then(open, (error) => this.#failed(error)) : open(started);
    } catch (error) {
      return this.#failed(error);
    }
  }

  /** A request for a task's result takes over the call that became that task. Any other only holds its id. */
  #noteOther(key: Key, method: unknown, taskId: unknown): void {
    const task = method === 'tasks/result' ? this.#tasks.get(taskId) : undefined;
    if (task) {
      this.#calls.set(key, task);
      this.#tasks.delete(taskId);
    } else this.#take(key);
  }

  #failed(error: unknown): { error: RpcError } {
    this.recorder.report(error);
    return { error: NOT_RECORDED };
  }

  #cancel(key: Key): void {
    this.#calls.get(key)?.canceled().catch(this.recorder.report);
    if (this.#calls.delete(key)) this.#take(key);
  }

  #take(key: Key): void {
    if (this.#taken.size >= MAX_OPEN_CALLS) this.#taken.clear();
    this.#taken.add(key);
  }

  async response(key: Key, message: { result?: unknown; error?: unknown }): Promise<Amendment> {
    const recording = this.#calls.get(key);
    this.#calls.delete(key);
    const result = isObject(message.result) ? message.result : {};
    // The call is not over: the client will send it again with more input, or ask for the task's result.
    if (!recording || result.resultType === 'input_required') return undefined;
    if (isObject(result.task) && result.content === undefined)
      return void this.#tasks.set(result.task.taskId, recording);
    try {
      return { receipt: await recording.answered(message) };
    } catch (error) {
      return this.#failed(error);
    }
  }

  openKeys(): Key[] {
    return [...this.#calls.keys()];
  }

  /** Issues the receipts of the calls that will never be answered. In revision 2026-07-28, closing is how a client cancels. */
  async close(): Promise<void> {
    const open = [...this.#calls.values(), ...this.#tasks.values()];
    this.#calls.clear();
    this.#tasks.clear();
    await Promise.all(open.map((recording) => recording.canceled().catch(this.recorder.report)));
  }
}
