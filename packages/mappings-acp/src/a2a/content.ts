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

function partOf(value: unknown): JsonObject {
  const part = objectOr(value);
  const file = objectOr(part.file);
  const { $case: kind, value: held } = objectOr(part.content);
  const {
    text,
    data,
    url = file.uri,
    raw = file.bytes,
  } = (kind === undefined ? part : { [String(kind)]: held }) as JsonObject;
  const isFile = url !== undefined || raw !== undefined;
  // Version 0.3 has a name and a type for files alone, and the SDK writes an absent one as empty text.
  const described = isFile && {
    mediaType: part.mediaType || file.mimeType || undefined,
    filename: part.filename || file.name || undefined,
  };
  return { text, data, url, raw: raw instanceof Uint8Array ? toBase64(raw) : raw, ...described };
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

export function replyPayload(reply: JsonObject): string {
  if (Array.isArray(reply.parts)) return jsonPayload({ parts: partsOf(reply) });
  if (!isObject(reply.status))
    throw new PeacError('E_INVALID_FORMAT', 'A reply is a message, an artifact or a task.');
  return jsonPayload({
    state: stateOf(reply),
    parts: partsOf(reply.status.message),
    artifacts: listOr(reply.artifacts).map(partsOf),
  });
}
