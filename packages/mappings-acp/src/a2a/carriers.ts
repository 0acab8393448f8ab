// Metadata has the same shape in A2A 0.3, in 1.0 and in the SDK's own objects, so one reading serves all three.
import { isObject, type JsonObject, orThrow, PeacError } from '@peac/kernel';
import { createCarrier, validateCarrier } from '@peac/protocol';
import type { Carrier } from '@peac/schema';

export const A2A_EXTENSION_URI = 'https://www.peacprotocol.org/ext/traceability/v1';

const MAX_CARRIERS = 1000;
const MAX_DEPTH = 6;
const NESTED = [
  'result',
  'task',
  'statusUpdate',
  'artifactUpdate',
  'payload',
  'value',
  'history',
  'artifacts',
  'artifact',
  'status',
  'message',
];

export const objectOr = (value: unknown): JsonObject => (isObject(value) ? value : {});
export const listOr = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

/** Our part of an object's metadata. */
export const extensionOf = (holder: unknown): JsonObject =>
  objectOr(objectOr(objectOr(holder).metadata)[A2A_EXTENSION_URI]);

function checkCount(count: number): void {
  if (count > MAX_CARRIERS)
    throw new PeacError('E_INVALID_CARRIER', `An A2A object may carry ${MAX_CARRIERS} receipts.`);
}

export function ownCarriers(holder: unknown): Carrier[] {
  const { carriers = [] } = extensionOf(holder);
  if (!Array.isArray(carriers)) throw new PeacError('E_INVALID_CARRIER', 'carriers must be a list.');
  checkCount(carriers.length);
  return carriers.map((carrier) => orThrow(validateCarrier(carrier)).carrier);
}

/** A copy with these members in our part of the metadata. A message or artifact also lists the extension. */
export function withExtension<Holder extends object>(holder: Holder, members: JsonObject): Holder {
  const { metadata, extensions, parts } = holder as JsonObject;
  return {
    ...holder,
    metadata: { ...objectOr(metadata), [A2A_EXTENSION_URI]: { ...extensionOf(holder), ...members } },
    ...(Array.isArray(parts) && { extensions: [...new Set([...listOr(extensions), A2A_EXTENSION_URI])] }),
  };
}

/**
 * A copy of a message, artifact, task or update event with the receipt added to those that it has.
 * An update's metadata replaces the task's or artifact's, so give that one as `earlier` to keep its receipts.
 */
export function attachA2aReceipt<Holder extends object>(
  holder: Holder,
  jws: string,
  { earlier }: { earlier?: object } = {},
): Holder {
  if (!isObject(holder) || 'state' in holder) {
    throw new PeacError(
      'E_INVALID_CARRIER',
      "A task's status has no metadata, and would lose the receipt. Attach it to the status's message, or to the task.",
    );
  }
  const added = createCarrier(jws);
  const others = [...ownCarriers(earlier), ...ownCarriers(holder)].filter(
    ({ receipt_ref }) => receipt_ref !== added.receipt_ref,
  );
  const carriers = [...new Map(others.map((carrier) => [carrier.receipt_ref, carrier])).values(), added];
  checkCount(carriers.length);
  return withExtension(holder, { carriers });
}

function collect(value: unknown, depth: number): Carrier[] {
  if (depth > MAX_DEPTH || !isObject(value)) return [];
  return [
    ...NESTED.flatMap((name) => [value[name]].flat().flatMap((each) => collect(each, depth + 1))),
    ...ownCarriers(value),
  ];
}

/** Every receipt in a message, artifact, task, event or response, once each and unverified. Throws for a malformed carrier. */
export function extractA2aReceipts(value: unknown): string[] {
  return [...new Set(collect(value, 0).flatMap(({ receipt_jws: jws }) => jws ?? []))];
}

/** A copy of an agent card, of either version, that declares the extension. Clients that do not know it are still served. */
export function declareA2aExtension<Card extends object>(card: Card): Card {
  const capabilities = objectOr((card as JsonObject).capabilities);
  const others = listOr(capabilities.extensions).filter((each) => objectOr(each).uri !== A2A_EXTENSION_URI);
  const ours = {
    uri: A2A_EXTENSION_URI,
    description: 'Signed PEAC receipts in the metadata of messages, artifacts and tasks',
    required: false,
  };
  return { ...card, capabilities: { ...capabilities, extensions: [...others, ours] } };
}
