import { computeDigest, parseJson } from '@peac/crypto';
import { attempt, checkOptionNames, isObject, type JsonObject, PeacError } from '@peac/kernel';
import { type PolicyRequest, type PolicySource, parsePolicy, policyDigest } from '@peac/policy';
import {
  type CapturedPayload,
  type CaptureEnding,
  createProducer,
  type IssuedReceipt,
  type ProducerOptions,
  startInteraction,
} from '@peac/protocol';
import { INTERACTION_EXTENSION_KEY, type Wire01Claims } from '@peac/schema';
import { type Ruling, rule } from './enforce.js';
import { contextOf, metaOf, type ToolCall } from './meta.js';
import { errorCodeOf, inputOf, outputOf, TRIMMED_OUTPUT_KEY, toolNameOf } from './payloads.js';
import { trimmed } from './trim.js';

type Caller = Omit<PolicyRequest, 'purposes'> | undefined;

export interface McpReceiptOptions extends ProducerOptions {
  /** With a policy, each call is decided first, by the purposes that it declares. A denial gets a receipt too. */
  policy?: PolicySource;
  /** Says who is calling. `extra` is what the transport gave with the message, such as `authInfo`. */
  subject?(call: ToolCall, extra: unknown): Caller | Promise<Caller>;
  /** Tools whose arguments and results are recorded as text too. By default only digests are. */
  plaintextTools?: readonly string[];
  /** Gets each receipt before the client does. If it fails, the client gets an error in place of the result. */
  onReceipt?(receipt: IssuedReceipt, call: ToolCall): unknown;
  /** Default `console.error`, which writes to standard error. */
  onError?(error: unknown): void;
}

/** One tool call under way. Each of its endings issues the receipt. */
export interface Recording {
  /** The result to answer with, when the policy refuses the call. */
  readonly denial?: JsonObject;
  /** It may throw as well as reject. */
  answered(response: { result?: unknown; error?: unknown }): Promise<IssuedReceipt>;
  canceled(): Promise<IssuedReceipt>;
}

export interface Recorder {
  /** It gives a promise only when there is a `subject` to ask. */
  start(call: ToolCall, extra?: unknown): Recording | Promise<Recording>;
  report(error: unknown): void;
}

const NAMES = [
  'issuer',
  'signingKey',
  'wire',
  'telemetry',
  'policy',
  'subject',
  'plaintextTools',
  'onReceipt',
  'onError',
];
const EXECUTOR = { platform: 'mcp' };
const WHOLE = { alg: 'sha-256' } as const;

function toDenial({ refusal }: Ruling, meta: JsonObject): JsonObject | undefined {
  // Revision 2026-07-28 names itself in each request, and requires the kind of result.
  const isModern = 'io.modelcontextprotocol/protocolVersion' in meta;
  return (
    refusal && {
      content: [{ type: 'text', text: `${refusal.message} (${refusal.code})` }],
      isError: true,
      ...(isModern && { resultType: 'complete' }),
    }
  );
}

/** A number beyond 2^53 - 1 may have been rounded on parsing, so a payload that has one is never shown as text. */
const captured = (payload: string, isPlaintext: boolean): CapturedPayload =>
  isPlaintext && !attempt(() => ({ value: parseJson(payload, { ijson: true }) })).valid
    ? computeDigest(payload, WHOLE)
    : payload;

function endingOf(
  { result, error }: { result?: unknown; error?: unknown },
  refusalCode: string | undefined,
  isPlaintext: boolean,
): CaptureEnding {
  if (!isObject(result))
    return { result: { status: 'error', error_code: errorCodeOf(isObject(error) ? error.code : undefined) } };
  const shorter = trimmed(result);
  return {
    output: captured(outputOf(result), isPlaintext),
    extensions: shorter && { [TRIMMED_OUTPUT_KEY]: computeDigest(outputOf(shorter), WHOLE) },
    result: result.isError ? { status: 'error', error_code: refusalCode ?? 'tool_error' } : undefined,
  };
}

export function createRecorder(options: McpReceiptOptions): Recorder {
  checkOptionNames(options, NAMES);
  const { subject, plaintextTools, onReceipt, onError = console.error } = options;
  const producer = createProducer(options);
  const policy = options.policy === undefined ? undefined : parsePolicy(options.policy);
  const policyHash = policy && policyDigest(policy);
  if (plaintextTools !== undefined && !Array.isArray(plaintextTools))
    throw new PeacError('E_INVALID_CONFIG', 'plaintextTools must be a list of names.');

  async function handOver(receipt: IssuedReceipt, call: ToolCall): Promise<IssuedReceipt> {
    await onReceipt?.(receipt, call);
    return receipt;
  }

  function begin(call: ToolCall, caller: Caller): Recording {
    const meta = metaOf(call);
    const ruling = policy && rule(policy, meta, caller);
    const name = toolNameOf(call);
    const isPlaintext = plaintextTools?.includes(name) === true;
    const capture = startInteraction({
      kind: 'tool.call',
      executor: EXECUTOR,
      tool: { name },
      input: captured(inputOf(call), isPlaintext),
      digestAlg: WHOLE.alg,
      plaintextTools,
      policy: ruling && { decision: ruling.refusal ? 'deny' : 'allow' },
    });
    function sign(ending: CaptureEnding): Promise<IssuedReceipt> {
      const claims: Wire01Claims = {};
      if (caller?.subjectId !== undefined) claims.sub = caller.subjectId;
      if (policyHash) claims.policy_hash = policyHash;
      if (ruling?.purposes.length) claims.purpose_declared = [...ruling.purposes];
      claims.evidence = { extensions: { [INTERACTION_EXTENSION_KEY]: capture.finish(ending) } };
      const issued = producer.issue(claims, contextOf(meta));
      return onReceipt ? issued.then((receipt) => handOver(receipt, call)) : issued;
    }
    return {
      denial: ruling && toDenial(ruling, meta),
      answered: (response) => sign(endingOf(response, ruling?.refusal?.code, isPlaintext)),
      canceled: async () => sign({ result: { status: 'canceled' } }),
    };
  }

  return {
    start: (call, extra) =>
      subject
        ? Promise.resolve(subject(call, extra)).then((caller) => begin(call, caller))
        : begin(call, undefined),
    report: (error) => onError(error),
  };
}
