import type { Meter, Tracer } from '@opentelemetry/api';
import { checkOptionNames, withoutUndefined } from '@peac/kernel';
import type { Telemetry, TelemetryEvent } from '@peac/protocol';
import { createFilter, type PrivacyOptions } from './privacy.js';

export interface OtelProviderOptions extends PrivacyOptions {
  /** Only what is given is used. Nothing is taken from, or put into, the global registry. */
  tracer?: Pick<Tracer, 'startSpan'>;
  meter?: Pick<Meter, 'createCounter' | 'createHistogram'>;
}

const STATUS_ERROR = 2;
const BUCKETS_SECONDS = [0.00005, 0.0001, 0.00025, 0.0005, 0.001, 0.005, 0.025, 0.1, 0.5, 2.5];

/**
 * The `telemetry` for `issue`, `verify` and all that build on them: a span, a count and a duration for each call.
 *
 * @example
 * const telemetry = createOtelProvider({ tracer, meter, privacyMode: 'balanced' });
 */
export function createOtelProvider(options: OtelProviderOptions): Required<Telemetry> {
  checkOptionNames(options, ['tracer', 'meter', 'privacyMode', 'hashSalt', 'allowlist']);
  const { tracer, meter } = options;
  const filter = createFilter(options);

  function hookFor(name: string): (event: TelemetryEvent) => void {
    const counter = meter?.createCounter(`${name}.count`, { unit: '{call}' });
    const duration = meter?.createHistogram(`${name}.duration`, {
      unit: 's',
      advice: { explicitBucketBoundaries: BUCKETS_SECONDS },
    });
    return (event) => {
      const { code, wire, startTime, durationMs } = event;
      // Metrics get only what comes from a fixed list, so no receipt can add a time series.
      const bounded = withoutUndefined({
        'peac.outcome': code ? 'error' : 'ok',
        'error.type': code,
        'peac.wire': wire,
      });
      counter?.add(1, bounded);
      duration?.record(durationMs / 1000, bounded);
      const span = tracer?.startSpan(name, { startTime, attributes: { ...bounded, ...filter(event) } });
      if (code) span?.setStatus({ code: STATUS_ERROR, message: code });
      span?.end(startTime + durationMs);
    };
  }
  return { onIssue: hookFor('peac.issue'), onVerify: hookFor('peac.verify') };
}
