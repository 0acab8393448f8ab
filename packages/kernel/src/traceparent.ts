export interface TraceContext {
  /** 32 lower-case hex digits. */
  readonly traceId: string;
  /** 16 lower-case hex digits. */
  readonly spanId: string;
  /** Bit 1 is "sampled", bit 2 "random trace id". */
  readonly flags: number;
}

// W3C Trace Context, 3.2: a later version may add fields after a dash; version 00 may not. A comma means
// that two headers were joined, and then neither can be believed.
const TRACEPARENT =
  /^[ \t]*(?!ff)([\da-f]{2})-(?!0{32})([\da-f]{32})-(?!0{16})([\da-f]{16})-([\da-f]{2})(-[^,]*|[ \t]*)$/;

/** Reads a W3C `traceparent`. One that is malformed is ignored whole, as that standard requires. */
export function parseTraceparent(header: unknown): TraceContext | undefined {
  const match = typeof header === 'string' && header.length <= 512 ? TRACEPARENT.exec(header) : null;
  if (!match) return undefined;
  const [, version, traceId = '', spanId = '', flags = '', rest = ''] = match;
  if (version === '00' && rest.startsWith('-')) return undefined;
  return { traceId, spanId, flags: Number.parseInt(flags, 16) };
}

export function formatTraceparent({ traceId, spanId, flags }: TraceContext): string {
  return `00-${traceId}-${spanId}-${(flags & 3).toString(16).padStart(2, '0')}`;
}
