import type { Attributes } from '@opentelemetry/api';
import { PeacError, quote, withoutUndefined } from '@peac/kernel';
import { createReceiptView, decodeReceipt, type ReceiptClaims } from '@peac/protocol';

export interface AttachOptions {
  /** `ref_only`, the default, sets the ref. `summary` adds type, pillars and outcome. `full` adds all claims. */
  mode?: 'ref_only' | 'summary' | 'full';
  /** Confirms `full`, which puts subjects, amounts and all else into your traces. */
  allowFull?: boolean;
}

function summaryOf(claims: ReceiptClaims): Attributes {
  const { type, wire, pillars, interaction, payment } = createReceiptView(claims);
  const kind = 'peac' in claims ? claims.peac?.kind : undefined;
  return withoutUndefined({
    'peac.record.type': type ?? kind ?? `peac-receipt/${wire}`,
    'peac.record.pillars': pillars.length > 0 ? [...pillars] : undefined,
    'peac.record.outcome': interaction?.result?.status ?? payment?.status,
  });
}

/** Sets `peac.record.ref` on a span, and returns it. That attribute is PEAC's own, not an OpenTelemetry convention. */
export function attachPeacRef(
  span: { setAttribute(name: string, value: never): unknown } | undefined,
  jws: string,
  { mode = 'ref_only', allowFull }: AttachOptions = {},
): string {
  if (!['ref_only', 'summary', 'full'].includes(mode))
    throw new PeacError('E_INVALID_CONFIG', `mode must be ref_only, summary or full, not ${quote(mode)}.`);
  if (mode === 'full' && allowFull !== true)
    throw new PeacError(
      'E_INVALID_CONFIG',
      'Full mode exports every claim. Confirm it with allowFull: true.',
    );
  const { ref, claims } = decodeReceipt(jws);
  const attributes = {
    'peac.record.ref': ref,
    ...(mode !== 'ref_only' && summaryOf(claims)),
    ...(mode === 'full' && { 'peac.record.claims': JSON.stringify(claims) }),
  };
  for (const [name, value] of Object.entries(attributes)) span?.setAttribute(name, value as never);
  return ref;
}
