import type { JsonObject } from '@peac/kernel';
import { type KeySource, verifyLocal } from '@peac/protocol';
import {
  type AttachOptions,
  attachPeacRef,
  createOtelProvider,
  type OtelProviderOptions,
} from '@peac/telemetry-otel';
import file from '../../../../specs/conformance/telemetry.json' with { type: 'json' };
import type { Suite } from '../types.js';

function attach({ receipt, options }: { receipt: string; options?: AttachOptions }): object {
  const attributes: JsonObject = {};
  attachPeacRef(
    { setAttribute: (name, value) => Object.assign(attributes, { [name]: value }) },
    receipt,
    options,
  );
  return { attributes };
}

async function observe({
  receipt,
  keys,
  now,
  options,
}: {
  receipt: string;
  keys: KeySource;
  now: number;
  options: OtelProviderOptions;
}): Promise<object> {
  const seen: JsonObject = {};
  const recorders = {
    tracer: {
      startSpan: (_: string, { attributes }: JsonObject) => void Object.assign(seen, { span: attributes }),
    },
    meter: {
      createCounter: () => ({ add: (_: number, counter: object) => Object.assign(seen, { counter }) }),
      createHistogram() {},
    },
  };
  await verifyLocal(receipt, keys, {
    now,
    telemetry: createOtelProvider({ ...options, ...(recorders as object) }),
  });
  return seen;
}

export const suite: Suite = { file, operations: { attach, observe } };
