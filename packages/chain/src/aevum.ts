// Aevum's signed chains, formats 1 and 2, as its export writes them.
import {
  canonicalize,
  findKeys,
  fromBase64url,
  hash,
  hashHex,
  type KeySource,
  toHex,
  verifySignature,
} from '@peac/crypto';
import {
  decodeText,
  isObject,
  type JsonObject,
  PeacError,
  quote,
  type Result,
  toFailure,
} from '@peac/kernel';
import { LosslessNumber, parse } from 'lossless-json';
import { millisecondsOf } from './clock.js';
import type { ChainEvent } from './event.js';
import { readCrossChainRef } from './link.js';

/** Events as they were read, with every number in its own spelling. They are yet to be verified. */
export interface AevumChain {
  readonly system: 'aevum';
  readonly events: readonly unknown[];
}

/** SHA3-256 of `aevum:genesis`. */
export const AEVUM_GENESIS = '391f6bd6d761cb9af9e924d015a6fc18e9d236c965c3e5deda1145a25e11cf5e';
const MAX_CHARACTERS = 64 * 1024 * 1024;
const MAX_DEPTH = 64;
const FORMAT_1 =
  `event_id episode_id sequence event_type schema_version valid_from valid_to system_time causation_id
  correlation_id actor trace_id span_id payload_hash prior_hash signer_key_id key_scheme sig_format_version hash_alg`.split(
    /\s+/,
  );
const FORMAT_2 = [...FORMAT_1, 'principal_binding', 'principal_commitment', 'principal_commitment_key_id'];

export const isAevumChain = (source: unknown): source is AevumChain =>
  isObject(source) && source.system === 'aevum' && Array.isArray(source.events);

/** Reads an export: a JSON list of events, or one event to a line. Give it the text, since `JSON.parse` rounds the clock. */
export function readAevumChain(input: string | Uint8Array): AevumChain {
  if (typeof input !== 'string' && !(input instanceof Uint8Array))
    throw new PeacError(
      'E_INVALID_FORMAT',
      'An Aevum chain must be given as text, so that no number is rounded.',
    );
  if (input.length > MAX_CHARACTERS)
    throw new PeacError('E_CONSTRAINT_VIOLATION', `An Aevum chain may have ${MAX_CHARACTERS} bytes.`);
  const text = decodeText(input).trim();
  try {
    const events = text.startsWith('[')
      ? parse(text)
      : text.split(/[\r\n]+/).flatMap((line) => (line.trim() ? [parse(line)] : []));
    return { system: 'aevum', events: events as unknown[] };
  } catch (cause) {
    const why = cause instanceof RangeError ? 'it nests too deeply' : (cause as Error).message.slice(0, 200);
    throw new PeacError('E_INVALID_FORMAT', `This is not an Aevum chain in JSON: ${why}.`, { cause });
  }
}

const isNumber = (value: unknown): value is LosslessNumber =>
  isObject(value) && Object.getPrototypeOf(value) === LosslessNumber.prototype;
const digitsOf = (value: unknown): unknown => (isNumber(value) ? value.value : value);
const codePoints = (text: string): string =>
  Array.from(text, (char) => (char.codePointAt(0) as number).toString(16).padStart(6, '0')).join('');

/** Python's `json.dumps(sort_keys=True)`, compact. Unlike JCS it escapes all but ASCII, and sorts by code point. */
function pythonJson(value: unknown, depth = 0): string {
  if (depth > MAX_DEPTH)
    throw new PeacError('E_CONSTRAINT_VIOLATION', `Its payload nests more than ${MAX_DEPTH} levels deep.`);
  if (isNumber(value)) return value.value;
  if (Array.isArray(value)) return `[${value.map((item) => pythonJson(item, depth + 1)).join(',')}]`;
  if (!isObject(value))
    return JSON.stringify(value ?? null).replace(
      /[\u007f-\uffff]/g,
      (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
  const names = Object.keys(value)
    .map((name) => [codePoints(name), name] as const)
    .sort(([a], [b]) => (a < b ? -1 : 1));
  return `{${names.map(([, name]) => `${pythonJson(name)}:${pythonJson(value[name], depth + 1)}`).join(',')}}`;
}

/** The signed fields. The clock is signed as a string, since it is beyond 2^53. */
function signedFields(event: JsonObject): JsonObject {
  const format = Number(digitsOf(event.sig_format_version));
  if (format !== 1 && format !== 2)
    throw new PeacError('E_UNSUPPORTED_WIRE_VERSION', 'Only Aevum formats 1 and 2 can be verified.');
  const entries = (format === 1 ? FORMAT_1 : FORMAT_2).map((name) => {
    const value = event[name] ?? null;
    if (isNumber(value)) return [name, name === 'system_time' ? value.value : Number(value.value)];
    if (typeof value === 'string' || value === null) return [name, value];
    throw new PeacError('E_INVALID_FORMAT', `Its ${name} is malformed.`);
  });
  return Object.fromEntries(entries);
}

async function checkSignature(
  fields: JsonObject,
  digest: Uint8Array,
  signature: unknown,
  keys: KeySource,
): Promise<void> {
  if (fields.key_scheme !== 'ed25519' || fields.hash_alg !== 'sha3-256') {
    throw new PeacError(
      'E_UNSUPPORTED_WIRE_VERSION',
      `It uses ${quote(fields.key_scheme)} with ${quote(fields.hash_alg)}; only ed25519 with sha3-256 can be verified here.`,
    );
  }
  // The made-up issuer keeps a key that vouches for one PEAC issuer from vouching for this too.
  for (const key of findKeys(keys, String(fields.signer_key_id), 'aevum')) {
    if (await verifySignature(key, digest, fromBase64url(String(signature)))) return;
  }
  throw new PeacError('E_INVALID_SIGNATURE', 'Its signature does not match.');
}

async function toEvent(
  event: unknown,
  keys: KeySource,
  earlierFormat: number,
): Promise<{ event: ChainEvent; format: number }> {
  if (!isObject(event)) throw new PeacError('E_INVALID_FORMAT', 'It is not an Aevum event.');
  const fields = signedFields(event);
  const digest = hash('sha3-256', 'aevum-sigchain-v1\0', canonicalize(fields));
  await checkSignature(fields, digest, event.signature, keys);
  if (hashHex('sha3-256', pythonJson(event.payload)) !== fields.payload_hash) {
    throw new PeacError(
      'E_DIGEST_MISMATCH',
      'Its payload is not the one that was signed. Reformatting the file may have respelt a number.',
    );
  }
  const format = fields.sig_format_version as number;
  const cited = isObject(event.payload) ? (event.payload.cross_chain_ref ?? undefined) : undefined;
  const crossChainRef = readCrossChainRef(
    isObject(cited) && { ...cited, system_time: digitsOf(cited.system_time) },
  );
  const systemTime = String(fields.system_time);
  if (
    format < earlierFormat ||
    !/^\d{1,20}$/.test(systemTime) ||
    !Number.isSafeInteger(fields.sequence) ||
    (cited !== undefined && !crossChainRef)
  ) {
    throw new PeacError(
      'E_CHAIN_LINK_INVALID',
      'Its format is older than that of the event before, or its sequence, clock or reference is malformed.',
    );
  }
  const text = (name: string): string | undefined =>
    fields[name] === null ? undefined : String(fields[name]);
  return {
    format,
    event: {
      agentId: text('actor') ?? '',
      sequence: fields.sequence as number,
      id: text('event_id') ?? '',
      hash: toHex(digest),
      priorHash: text('prior_hash') ?? '',
      episodeId: text('episode_id') ?? '',
      traceId: text('trace_id'),
      systemTime,
      time: millisecondsOf(systemTime) / 1000,
      causationId: text('causation_id'),
      crossChainRef,
      type: text('event_type'),
    },
  };
}

export async function* aevumEvents(
  { events }: AevumChain,
  keys: KeySource,
): AsyncGenerator<Result<{ event: ChainEvent }>> {
  let format = 1;
  for (const each of events) {
    const result = await toEvent(each, keys, format).catch(toFailure);
    if ('event' in result) format = result.format;
    yield 'event' in result ? { valid: true, event: result.event } : result;
  }
}
