import { attempt, checkOptionNames, type JsonObject } from '@peac/kernel';
import {
  type CaptureEnding,
  createProducer,
  type ExchangeOutcome,
  type IssuedReceipt,
  type ProducerOptions,
  type ReceiptContext,
  refusedExchange,
  startInteraction,
  type VerifyOptions,
  verifyExchange,
} from '@peac/protocol';
import { INTERACTION_EXTENSION_KEY } from '@peac/schema';
import { attachA2aReceipt, objectOr, ownCarriers } from './carriers.js';
import { replyPayload, requestPayload, stateOf, unwrapReply } from './content.js';
import { a2aContextOf } from './context.js';

export interface A2aRecorderOptions extends ProducerOptions {
  /** Gets each receipt, to store it. */
  onReceipt?(receipt: IssuedReceipt): unknown;
}

/** One incoming message, and the replies to it. */
export interface A2aExchange {
  /** The caller's trace and cause, for the receipts of your own that lie between. */
  readonly context: ReceiptContext;
  /** A copy of a message, artifact or task, with a receipt that binds it to the request. Call it for each reply. */
  sign<Reply extends object>(reply: Reply, options?: { earlier?: object }): Promise<Reply>;
  /** The receipt for a request that ended in an exception. */
  fail(error: unknown): Promise<IssuedReceipt>;
}

function resultOf(reply: JsonObject): CaptureEnding['result'] {
  const state = stateOf(reply);
  if (state === 'canceled') return { status: state };
  return state === 'failed' || state === 'rejected'
    ? { status: 'error', error_code: `task_${state}` }
    : undefined;
}

/**
 * Makes the function that starts an exchange in an agent's executor. A `traceparent` header may be given beside the message.
 *
 * @example
 * const exchange = record(context.userMessage);
 * const reply = await exchange.sign(message);
 */
export function createA2aRecorder(
  options: A2aRecorderOptions,
): (message: object, from?: { traceparent?: string }) => A2aExchange {
  checkOptionNames(options, ['issuer', 'signingKey', 'wire', 'telemetry', 'onReceipt']);
  const producer = createProducer(options);
  return (message, from = {}) => {
    const { traceparent = from.traceparent, causedBy } = a2aContextOf(message);
    const context = { traceparent, causedBy };
    const capture = startInteraction({
      kind: 'message',
      executor: { platform: 'a2a' },
      input: requestPayload(message),
      digestAlg: 'sha-256',
    });
    let replies = 0;
    async function issue(ending: CaptureEnding): Promise<IssuedReceipt> {
      const interaction = capture.finish(ending);
      // A ledger takes a repeated id for a retry.
      interaction.interaction_id += `.${replies++}`;
      const receipt = await producer.issue(
        { evidence: { extensions: { [INTERACTION_EXTENSION_KEY]: interaction } } },
        context,
      );
      await options.onReceipt?.(receipt);
      return receipt;
    }
    return {
      context,
      async sign(reply, more) {
        const { jws } = await issue({
          output: replyPayload(objectOr(reply)),
          result: resultOf(objectOr(reply)),
        });
        return attachA2aReceipt(reply, jws, more);
      },
      fail: (error) => issue({ error }),
    };
  };
}

/**
 * Verifies the newest receipt on a message, artifact, task or event against the message that you sent and that reply's
 * content. Where an agent signs each artifact, give it each artifact. It never throws.
 */
export async function verifyA2aReply(
  sent: object,
  reply: unknown,
  options: VerifyOptions,
): Promise<ExchangeOutcome> {
  const read = attempt(() => {
    const holder = unwrapReply(reply);
    const jws = ownCarriers(holder).at(-1)?.receipt_jws;
    return { jws, ...(jws && { input: requestPayload(sent), output: replyPayload(holder) }) };
  });
  if (!read.valid) return refusedExchange(read);
  return verifyExchange(
    read.jws,
    { ...read, differs: ({ kind }) => kind !== 'message' && 'the kind of exchange' },
    options,
  );
}
