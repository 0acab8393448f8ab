import { PeacError, toPointer } from '@peac/kernel';

// Far beyond any real document, and well within the stack. A cycle ends here too.
const MAX_DEPTH = 512;

const quoted = (text: string): string =>
  /^[\w ./:-]{0,64}$/.test(text) ? `"${text}"` : JSON.stringify(text);

function serializeChild(value: unknown, step: string | number, path: (string | number)[]): string {
  path.push(step);
  const text = serialize(value, path);
  path.pop();
  return text;
}

function serialize(value: unknown, path: (string | number)[]): string {
  if (typeof value === 'string') return quoted(value);
  if (typeof value === 'boolean' || value === null || Number.isFinite(value)) return String(value);
  if (path.length >= MAX_DEPTH) {
    throw new PeacError(
      'E_CONSTRAINT_VIOLATION',
      `The value is cyclic, or nested deeper than ${MAX_DEPTH} levels.`,
    );
  }
  let text = '';
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length; index++)
      text += (index > 0 ? ',' : '') + serializeChild(value[index], index, path);
    return `[${text}]`;
  }
  const prototype = typeof value === 'object' ? Object.getPrototypeOf(value) : undefined;
  if (prototype === null || (prototype && Object.getPrototypeOf(prototype) === null)) {
    // RFC 8785, 3.2.3 orders names by UTF-16 code unit, which is what the default sort does.
    for (const name of Object.keys(value as object).sort()) {
      const member = (value as Record<string, unknown>)[name];
      if (member !== undefined) text += `${text && ','}${quoted(name)}:${serializeChild(member, name, path)}`;
    }
    return `{${text}}`;
  }
  const pointer = toPointer(path);
  throw new PeacError('E_EVIDENCE_NOT_JSON', 'The value has no JSON form, so it cannot be canonicalised.', {
    pointer,
  });
}

/** The canonical JSON of RFC 8785. Members that are `undefined` are left out, as by `JSON.stringify`. */
export function canonicalize(value: unknown): string {
  return serialize(value, []);
}
