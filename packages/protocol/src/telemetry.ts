import type { ErrorCode, Wire } from '@peac/kernel';
import type { ReceiptView } from '@peac/schema';

/** One call of `issue`, `verify` or `verifyLocal`. The facts of the receipt are present only on success. */
export interface TelemetryEvent {
  /** When the call began, in Unix milliseconds. */
  readonly startTime: number;
  readonly durationMs: number;
  /** Why the call failed. Absent on success. */
  readonly code?: ErrorCode;
  readonly wire?: Wire;
  readonly ref?: string;
  readonly kid?: string;
  readonly issuer?: string;
  readonly id?: string;
  readonly audience?: string;
  readonly subject?: string;
  readonly rail?: string;
  readonly paymentStatus?: string;
  readonly paymentReference?: string;
  /** Minor units, as a decimal string. */
  readonly amount?: string;
  readonly currency?: string;
}

/** Hooks that are told of each call. They get copies, are not waited for, and cannot change a result. */
export interface Telemetry {
  onIssue?(event: TelemetryEvent): unknown;
  onVerify?(event: TelemetryEvent): unknown;
}

type Outcome = { code: ErrorCode } | { view: ReceiptView; ref: string; kid: string };

function factsOf(outcome: Outcome): Partial<TelemetryEvent> {
  if ('code' in outcome) return { code: outcome.code };
  const { view, ref, kid } = outcome;
  const { wire, issuer, id, audience, subject } = view;
  const { rail, status: paymentStatus, reference: paymentReference, amount, currency } = view.payment ?? {};
  return {
    wire,
    ref,
    kid,
    issuer,
    id,
    audience,
    subject,
    rail,
    paymentStatus,
    paymentReference,
    amount,
    currency,
  };
}

/** Starts timing a call. Returns the function that reports its end, or nothing when nobody listens. */
export function observe(
  telemetry: Telemetry | undefined,
  hook: keyof Telemetry,
): ((outcome: Outcome) => void) | undefined {
  if (!telemetry) return undefined;
  const startTime = Date.now();
  const started = performance.now();
  const report = async (outcome: Outcome): Promise<unknown> =>
    telemetry[hook]?.({ startTime, durationMs: performance.now() - started, ...factsOf(outcome) });
  return (outcome) => void report(outcome).catch(() => {});
}
