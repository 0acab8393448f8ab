// The signature base of RFC 9421, section 2.5.
import { toBase64 } from '@peac/crypto';
import { PeacError, quote } from '@peac/kernel';
import {
  type InnerList,
  type Item,
  type Parameters,
  parseList,
  serializeDictionary,
  serializeInnerList,
  serializeItem,
  serializeList,
} from 'structured-headers';
import { type Message, splitUrl } from './message.js';
import { componentName, malformed, readDictionary } from './parse.js';

// Section 2.2.8: form encoding, but with a space as %20.
const encodeQueryText = (text: string): string =>
  new URLSearchParams([['', text]]).toString().slice(1).replaceAll('+', '%20');

function derivedValue(
  name: string,
  parameters: Parameters,
  { method, url, status }: Message,
): string | undefined {
  if (name === '@status') return status?.toString();
  const { scheme, authority, path, query } = splitUrl(url ?? '');
  if (name === '@query-param') {
    const matches = [...new URLSearchParams(query)].filter(
      ([key]) => encodeQueryText(key) === parameters.get('name'),
    );
    if (matches.length > 1)
      throw malformed(`The query repeats ${quote(parameters.get('name'))}, so it cannot be signed by name.`);
    return matches[0] && encodeQueryText(matches[0][1]);
  }
  const values: Record<string, string | undefined> = {
    '@method': method,
    '@scheme': scheme,
    '@authority': authority,
    '@path': path || '/',
    '@query': query || '?',
    '@request-target': (path || '/') + query,
    '@target-uri': `${scheme}://${authority}${path || '/'}${query}`,
  };
  if (!Object.hasOwn(values, name)) throw malformed(`The component ${quote(name)} is not known.`);
  return url === undefined || status !== undefined ? undefined : values[name];
}

/** Section 2.1.1 needs the field's type. An item reads as a list, and only a dictionary has a top-level `=`. */
function strictSpelling(name: string, value: string): string {
  try {
    return serializeList(parseList(value));
  } catch {
    return serializeDictionary(readDictionary(name, value));
  }
}

function fieldValue(name: string, parameters: Parameters, message: Message): string | undefined {
  const lines = (parameters.has('tr') ? message.trailers : message.headers).filter(([key]) => key === name);
  if (lines.length === 0) return undefined;
  const values = lines.map(([, value]) => value.split(/\r?\n/).map(trimSpaces).join(' '));
  if (parameters.has('bs')) {
    if (parameters.has('sf') || parameters.has('key'))
      throw malformed('The parameter bs cannot stand beside sf or key.');
    // Runtimes give a header's bytes as Latin-1.
    return values
      .map((value) => `:${toBase64(Uint8Array.from(value, (char) => char.charCodeAt(0)))}:`)
      .join(', ');
  }
  const value = values.join(', ');
  if (!parameters.has('key')) return parameters.has('sf') ? strictSpelling(name, value) : value;
  const member = readDictionary(name, value).get(parameters.get('key') as string);
  return member && serializeList([member]);
}

function trimSpaces(text: string): string {
  let end = text.length;
  while (end > 0 && ' \t'.includes(text.charAt(end - 1))) end--;
  return text.slice(0, end).replace(/^[ \t]+/, '');
}

function checkParameters(name: string, parameters: Parameters): void {
  const allowed = name.startsWith('@')
    ? ['req', name === '@query-param' && 'name']
    : ['req', 'sf', 'key', 'bs', 'tr'];
  for (const [key, value] of parameters) {
    const fits = key === 'name' || key === 'key' ? typeof value === 'string' : value === true;
    if (!allowed.includes(key) || !fits)
      throw malformed(`The component ${quote(name)} cannot have this ${key} parameter.`);
  }
}

function lineOf(item: Item, message: Message): string {
  const [name, parameters] = item as [string, Parameters];
  checkParameters(name, parameters);
  const source = parameters.has('req') ? message.request : message;
  const value = source && (name.startsWith('@') ? derivedValue : fieldValue)(name, parameters, source);
  if (value === undefined) {
    throw new PeacError(
      'E_SIGNATURE_COMPONENT_MISSING',
      `The signature covers ${quote(componentName(item))}, which the message does not have.`,
    );
  }
  // A line break would let one value pose as two components.
  if (/[^\t -~]/.test(value)) throw malformed(`The value of ${quote(name)} is not printable ASCII.`);
  return `${serializeItem(item)}: ${value}\n`;
}

/** The text that is signed, for a member of `Signature-Input` such as `("@path");created=1`. Throws `PeacError`. */
export function createSignatureBase(message: Message, input: string): string {
  const list = readDictionary('Signature-Input', `a=${input}`).get('a') as InnerList;
  const [items] = list;
  if (!Array.isArray(items) || items.some(([name]) => typeof name !== 'string'))
    throw malformed('The components must be a list of strings.');
  // The order of its parameters does not make a component another one.
  const identities = items.map(([name, parameters]) => JSON.stringify([name, [...parameters].sort()]));
  if (new Set(identities).size < items.length) throw malformed('The signature lists a component twice.');
  return `${items.map((item) => lineOf(item, message)).join('')}"@signature-params": ${serializeInnerList(list)}`;
}
