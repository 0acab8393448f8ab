// What is hashed: the content, in the form of A2A 1.0's JSON, from whichever form it is in. Metadata is left out.
import { toBase64 } from '@peac/crypto';
import { isObject, type JsonObject, PeacError } from '@peac/kernel';
import { jsonPayload } from '@peac/protocol';
import { listOr, objectOr } from './carriers.js';

/** By the number that each has in the SDK. */
const STATES = [
  'unknown',
  'submitted',
  'working',
  'completed',
  'failed',
  'canceled',
  'input-required',
  'rejected',
  'auth-required',
];

const ambiguous = (what: string): PeacError =>
  new PeacError('E_INVALID_FORMAT', `${what}, so that two readers could find different content in it.`);

/** A member that each form of a part spells its own way. The caller may read any of them, so all must agree. */
function agreed(name: string, ...spellings: unknown[]): unknown {
  const [first, ...others] = spellings.filter((each) => each !== undefined);
  if (others.every((other) => jsonPayload(other) === jsonPayload(first))) return first;
  throw ambiguous(`A part gives its ${name} twice`);
}

const base64Of = (raw: unknown): unknown => (raw instanceof Uint8Array ? toBase64(raw) : raw);

function partOf(value: unknown): JsonObject {
  const part = objectOr(value);
  const file = objectOr(part.file);
  const { $case: kind, value: held } = objectOr(part.content);
  const inSdk: JsonObject = { [String(kind)]: held };
  const url = agreed('url', inSdk.url, part.url, file.uri);
  const raw = agreed('bytes', ...[inSdk.raw, part.raw, file.bytes].map(base64Of));
  // Version 0.3 has a name and a type for files alone, and the SDK writes an absent one as empty text.
  const described = (url !== undefined || raw !== undefined) && {
    mediaType: agreed('media type', part.mediaType || undefined, file.mimeType || undefined),
    filename: agreed('file name', part.filename || undefined, file.name || undefined),
  };
  const [text, data] = ['text', 'data'].map((name) => agreed(name, inSdk[name], part[name]));
  return { text, data, url, raw, ...described };
}

const partsOf = (holder: unknown): JsonObject[] => listOr(objectOr(holder).parts).map(partOf);

export function stateOf({ status }: JsonObject): string | undefined {
  if (!isObject(status)) return undefined;
  const { state = 0 } = status;
  return typeof state === 'number'
    ? STATES[state]
    : String(state).toLowerCase().replace('task_state_', '').replaceAll('_', '-');
}

export const requestPayload = (message: object): string =>
  jsonPayload({ messageId: objectOr(message).messageId, parts: partsOf(message) });

const CONTENT = ['parts', 'status', 'artifacts'];
const WRAPPERS = ['task', 'message', 'artifact', 'statusUpdate', 'artifactUpdate', 'payload', 'value'];
// The deepest is the SDK's stream event: `payload.value.artifact`.
const MAX_WRAPPERS = 3;

const namesIn = (holder: JsonObject, names: string[]): string[] =>
  names.filter((name) => typeof holder[name] === 'object' && holder[name] !== null);

/** The message, artifact, task or status update within a response or a stream's event. */
export function unwrapReply(reply: unknown, depth = 0): JsonObject {
  const holder = objectOr(reply);
  const [inner, other = namesIn(holder, CONTENT)[0]] = namesIn(holder, WRAPPERS);
  if (inner === undefined) return holder;
  if (other) throw ambiguous(`A reply has both ${inner} and ${other}`);
  return depth === MAX_WRAPPERS ? holder : unwrapReply(holder[inner], depth + 1);
}

export function replyPayload(reply: JsonObject): string {
  const [first, other] = namesIn(reply, CONTENT);
  if (first === 'parts' && other) throw ambiguous(`A reply has both parts and ${other}`);
  if (Array.isArray(reply.parts)) return jsonPayload({ parts: partsOf(reply) });
  if (!isObject(reply.status))
    throw new PeacError('E_INVALID_FORMAT', 'A reply is a message, an artifact or a task.');
  return jsonPayload({
    state: stateOf(reply),
    parts: partsOf(reply.status.message),
    artifacts: listOr(reply.artifacts).map(partsOf),
  });
}
