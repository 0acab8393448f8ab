import { PeacError, toPointer } from '@peac/kernel';

// Far beyond any real document, and well within the stack. A cycle ends here too.
const MAX_DEPTH = 512;

function serialize(value: unknown, path: (string | number)[]): string {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null || Number.isFinite(value)) {
    return JSON.stringify(value);
  }
  if (path.length >= MAX_DEPTH) {
    throw new PeacError(
      'E_CONSTRAINT_VIOLATION',
      `The value is cyclic, or nested deeper than ${MAX_DEPTH} levels.`,
    );
  }
  const child = (step: string | number): string => {
    path.push(step);
    const text = serialize((value as Record<string | number, unknown>)[step], path);
    path.pop();
    return text;
  };
  if (Array.isArray(value)) return `[${Array.from(value, (_, index) => child(index)).join(',')}]`;
  const prototype = typeof value === 'object' ? Object.getPrototypeOf(value) : undefined;
  if (prototype === null || (prototype && Object.getPrototypeOf(prototype) === null)) {
    const names = Object.keys(value as object).filter(
      (name) => (value as Record<string, unknown>)[name] !== undefined,
    );
    // RFC 8785, 3.2.3 orders names by UTF-16 code unit, which is what the default sort does.
    return `{${names
      .sort()
      .map((name) => `${JSON.stringify(name)}:${child(name)}`)
      .join(',')}}`;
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
