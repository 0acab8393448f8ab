import * as z from 'zod/mini';

// zod/mini, because the methods of its larger sibling would put a browser's bundle over its limit.
// Throughout this package, shapes are wrapped in `z.lazy`, so that importing it builds none of them.

/** Shapes are immutable and slow to build, so each call with the same arguments gets the same one. */
function shared<Args extends (number | undefined)[], Shape>(
  build: (...args: Args) => Shape,
): (...args: Args) => Shape {
  const shapes = new Map<string, Shape>();
  return (...args) => {
    const key = args.join();
    if (!shapes.has(key)) shapes.set(key, build(...args));
    return shapes.get(key) as Shape;
  };
}

/** Text of `min` to `max` UTF-16 units, as the wire formats count. zod's own `max` counts code points. */
export const text = shared(
  (max: number, min: number = 1): z.ZodMiniString<string> =>
    z
      .string()
      .check(
        z.minLength(min, 'must not be empty'),
        z.refine((value: string) => value.length <= max, `must have at most ${max} characters`),
      )
      .register(z.globalRegistry, { maxLength: max }),
);

const encoder = new TextEncoder();
export const utf8Length = (value: string): number => encoder.encode(value).length;

/** Non-empty text of at most `max` UTF-8 bytes. */
export function utf8Text(max: number): z.ZodMiniString<string> {
  return text(max).check(z.refine((value) => utf8Length(value) <= max, `must have at most ${max} bytes`));
}

export const SHA256_REF = /^sha256:[0-9a-f]{64}$/;

export const nonEmpty = shared(
  (): z.ZodMiniString<string> => z.string().check(z.minLength(1, 'must not be empty')),
);
export const count = shared(
  (): z.ZodMiniNumberFormat => z.int('must be a whole number').check(z.gte(0, 'must not be negative')),
);
export const anyObject = shared(
  (): z.ZodMiniRecord<z.ZodMiniString<string>, z.ZodMiniUnknown> => z.record(z.string(), z.unknown()),
);

export const sha256Ref = shared(
  (): z.ZodMiniString<string> =>
    z.string().check(z.regex(SHA256_REF, 'must be sha256: and 64 lower-case hex digits')),
);

export const timestamp = shared(
  (): z.ZodMiniISODateTime =>
    z.iso.datetime({ offset: true, error: 'must be an RFC 3339 time, such as 2026-01-31T12:00:00Z' }),
);

export function parseUrl(value: string): URL | undefined {
  // The parser would drop these without a word, and then two different strings would name one address.
  if (/[\p{Cc} ]/u.test(value)) return undefined;
  try {
    return new URL(value);
  } catch {
    return undefined;
  }
}

/** A test of an issuer that remembers the last one to pass: most receipts share theirs, and parsing a URL is slow. */
export function remembering(test: (value: string) => boolean): (value: string) => boolean {
  let passed: string | undefined;
  return (value) => {
    if (value !== passed && test(value)) passed = value;
    return value === passed;
  };
}

const SCHEME = /^[A-Za-z][A-Za-z0-9+.-]*:/;

export const url = shared(
  (max: number = 2048): z.ZodMiniString<string> =>
    text(max).check(
      z.regex(SCHEME, 'must be an absolute URL'),
      z.refine((value) => parseUrl(value) !== undefined, 'must be an absolute URL'),
    ),
);

export const httpsUrl = shared(
  (): z.ZodMiniString<string> => url().check(z.regex(/^https:\/\//, 'must be an https URL')),
);

/** An https URL that names a place and nothing more. */
export const plainHttpsUrl = (): z.ZodMiniString<string> =>
  httpsUrl().check(z.regex(/^https:\/\/[^/?#@]+([/?][^#]*)?$/, 'must have no credentials and no fragment'));

const OPAQUE_REF = /^(?:(?:ref:|urn:|did:|peac:|https:\/\/)[^\s@]+|sha256:[0-9a-f]{64})$/;

/** A reference that points at something without revealing it: no free text, no email address. */
export const opaqueRef = shared(
  (): z.ZodMiniString<string> =>
    utf8Text(256).check(
      z.regex(
        OPAQUE_REF,
        'must start with ref:, urn:, did:, peac:, https:// or sha256:, and hold no space or @',
      ),
    ),
);

export function distinct<Item extends z.ZodMiniType>(list: z.ZodMiniArray<Item>): z.ZodMiniArray<Item> {
  return list
    .check(z.refine((items) => new Set(items).size === items.length, 'must not repeat an item'))
    .register(z.globalRegistry, { uniqueItems: true });
}

/** The shape within a lazy one; `unwrap()` would build it again on every call. */
export const built = <Shape extends z.ZodMiniType>(shape: z.ZodMiniLazy<Shape>): Shape =>
  shape._zod.innerType;

export function membersOf<Shape extends z.ZodMiniObject>(shape: z.ZodMiniLazy<Shape>): Shape['shape'] {
  return built(shape).shape;
}
