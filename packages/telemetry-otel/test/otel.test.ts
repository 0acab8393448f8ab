import {
  AggregationTemporality,
  InMemoryMetricExporter,
  MeterProvider,
  PeriodicExportingMetricReader,
} from '@opentelemetry/sdk-metrics';
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-base';
import { generateKey, issue, verifyLocal } from '@peac/protocol';
import { attachPeacRef, createOtelProvider } from '@peac/telemetry-otel';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';

function createSdk(options) {
  const [spans, metrics] = [
    new InMemorySpanExporter(),
    new InMemoryMetricExporter(AggregationTemporality.CUMULATIVE),
  ];
  const tracer = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(spans)] }).getTracer(
    'test',
  );
  const meters = new MeterProvider({ readers: [new PeriodicExportingMetricReader({ exporter: metrics })] });
  onTestFinished(() => meters.shutdown());
  async function exported() {
    await meters.forceFlush();
    return {
      spans: spans
        .getFinishedSpans()
        .map(({ name, attributes, status, events }) => ({ name, attributes, status, events })),
      metrics: Object.fromEntries(
        metrics
          .getMetrics()
          .at(-1)
          .scopeMetrics[0].metrics.map(({ descriptor, dataPoints }) => [descriptor.name, dataPoints]),
      ),
    };
  }
  return {
    tracer,
    exported,
    telemetry: createOtelProvider({ tracer, meter: meters.getMeter('test'), ...options }),
  };
}

const claimsOf = (name) => ({
  iss: `https://${name}.example`,
  aud: name,
  sub: name,
  rid: name,
  amt: 250,
  cur: 'USD',
  payment: { rail: name, reference: name },
});

test('issue and verify each give a span, a count and a duration', async () => {
  const { telemetry, exported } = createSdk({ privacyMode: 'balanced' });
  const signingKey = await generateKey();
  const { jws, ref } = await issue({ ...claimsOf('shop'), signingKey, telemetry });
  await verifyLocal(jws, signingKey, { telemetry });
  await verifyLocal(jws, signingKey, { telemetry, audience: 'other' });
  const { spans, metrics } = await exported();
  expect(spans).toMatchObject([
    { name: 'peac.issue', attributes: { 'peac.record.ref': ref, 'peac.payment.amount': '250' } },
    { name: 'peac.verify', attributes: { 'peac.subject_hash': spans[0].attributes['peac.subject_hash'] } },
    { name: 'peac.verify', status: { code: 2, message: 'E_INVALID_AUDIENCE' } },
  ]);
  expect(
    Object.entries(metrics).map(([name, points]) => [name, points.map(({ value }) => value.count ?? value)]),
  ).toEqual([
    ['peac.issue.count', [1]],
    ['peac.issue.duration', [1]],
    ['peac.verify.count', [1, 1]],
    ['peac.verify.duration', [1, 1]],
  ]);
});

test('no identifier leaks in strict or ref-only mode, and no receipt adds a time series', async () => {
  const { telemetry, tracer, exported } = createSdk({ privacyMode: 'strict', hashSalt: 'a secret' });
  const names = fc.sample(fc.stringMatching(/^private[a-z]{8}$/), { seed: 6, numRuns: 50 });
  for (const [index, name] of names.entries()) {
    const signingKey = await generateKey({ kid: name });
    const { jws } = await issue({
      ...claimsOf(name),
      wire: index % 2 ? '0.2' : '0.1',
      signingKey,
      telemetry,
    });
    await issue({ ...claimsOf(name), [name]: 1, signingKey, telemetry }).catch(() => {});
    for (const issuer of [undefined, name]) await verifyLocal(jws, signingKey, { telemetry, issuer });
    const span = tracer.startSpan('work');
    attachPeacRef(span, jws);
    span.end();
  }
  const all = await exported();
  expect([all.spans.length, JSON.stringify(all).match(/private|USD/)]).toEqual([250, null]);
  expect(Object.values(all.metrics).map(({ length }) => length)).toEqual([3, 3, 3, 3]);
});
