import { toHex, uuidv7 } from '@peac/crypto';
import { formatTraceparent, PeacError, parseTraceparent, quote } from '@peac/kernel';
import { buildCrossChainRef, type CrossChainRef, peekLink } from './link.js';

/** The trace id of a W3C `traceparent`, or null when it is absent or malformed. */
export function extractTraceId(traceparent: string | null | undefined): string | null {
  return parseTraceparent(traceparent)?.traceId ?? null;
}

/** A sampled `traceparent` for a call to another agent. Without a span id it is a new span; with neither, a new trace. */
export function injectTraceparent(
  traceId: string = uuidv7().replaceAll('-', ''),
  spanId: string = toHex(crypto.getRandomValues(new Uint8Array(8))),
): string {
  const header = formatTraceparent({ traceId, spanId, flags: 1 });
  if (parseTraceparent(header)) return header;
  throw new PeacError(
    'E_INVALID_FORMAT',
    `A trace id is 32 lower-case hex digits and a span id 16, not all zero. They are ${quote(traceId)} and ${quote(spanId)}.`,
  );
}

/** What to send with a call so that its receipt cites this one: the reference, and a new span in the same trace. */
export function passOnCause(receipt: string | { readonly jws: string }): {
  ref: CrossChainRef;
  traceparent: string;
} {
  const ref = buildCrossChainRef(receipt);
  return {
    ref,
    traceparent: injectTraceparent(peekLink(typeof receipt === 'string' ? receipt : receipt.jws)?.trace_id),
  };
}
