import { canonicalize } from '@peac/crypto';
import {
  createReceiptView,
  generateKey,
  issue,
  type PaymentResult,
  type PaymentStatus,
  type RailAdapter,
  type SigningKey,
  verifyLocal,
} from '@peac/protocol';
import { summarise } from './run.js';
import type { ConformanceReport, VectorResult } from './types.js';

/** One of your provider's objects, and what it means. */
export interface RailSample<Input> {
  readonly name: string;
  readonly input: Input;
  readonly status: PaymentStatus;
  /** For `paid`: ISO 4217 minor units and the currency. Leave both out if it has no exact form in them. */
  readonly amt?: number;
  readonly cur?: string;
  /** Text in the input that must not reach a receipt: secrets, card numbers, tokens, a customer's details. */
  readonly secrets?: readonly string[];
}

type Rule = (
  result: PaymentResult,
  sample: RailSample<unknown>,
  signingKey: SigningKey,
) => string | undefined | Promise<string | undefined>;

const readsBack =
  (wire: '0.1' | '0.2'): Rule =>
  async ({ status, claims }, _, signingKey) => {
    if (!claims) return undefined;
    const verified = await verifyLocal(
      (await issue({ iss: 'https://issuer.example', ...claims, wire, signingKey })).jws,
      signingKey,
    );
    const said = verified.valid ? createReceiptView(verified.claims).payment?.status : verified.code;
    return said === status
      ? undefined
      : `The result is ${status}, but its receipt reads as ${said}. Set payment.event, or use createPaymentResult.`;
  };

const RULES: Record<string, Rule> = {
  status: ({ status }, sample) =>
    status === sample.status ? undefined : `The status is ${status}, not ${sample.status}.`,
  amount({ claims }, sample) {
    const { amt, cur } = sample.status === 'paid' ? sample : { amt: undefined, cur: undefined };
    return claims?.amt === amt && claims?.cur === cur
      ? undefined
      : `amt and cur are ${claims?.amt} ${claims?.cur}, not ${amt} ${cur}.`;
  },
  reference: ({ status, claims }) =>
    status !== 'paid' || claims?.payment?.reference
      ? undefined
      : 'A payment needs a reference, or it could not be told from its repeats.',
  secrets({ claims }, { secrets = [] }) {
    const text = canonicalize(claims ?? null);
    const index = secrets.findIndex((secret) => text.includes(JSON.stringify(secret).slice(1, -1)));
    return index < 0 ? undefined : `Secret number ${index + 1} of the sample is in the claims.`;
  },
  'wire-0.1': readsBack('0.1'),
  'wire-0.2': readsBack('0.2'),
};

/** Checks an adapter of your own, on your samples, against the rules that every rail must keep. */
export async function checkRailAdapter<Input>(
  adapter: RailAdapter<Input>,
  samples: readonly RailSample<Input>[],
): Promise<ConformanceReport> {
  const signingKey = await generateKey({ kid: 'conformance' });
  const outcome = (id: string, requirement: string, message: string | undefined): VectorResult => ({
    suite: 'rail-adapter',
    id,
    requirement,
    ...(message === undefined ? { status: 'passed' } : { status: 'failed', message }),
  });
  // An adapter that always said paid would pass on paid samples alone.
  const isVaried = new Set(samples.map(({ status }) => status === 'paid')).size === 2;
  const results = [
    outcome(
      'samples',
      'samples',
      isVaried ? undefined : 'Give at least one sample that is paid, and one that is not.',
    ),
  ];
  for (const sample of samples) {
    for (const [name, rule] of Object.entries(RULES)) {
      const apply = async (): Promise<string | undefined> => rule(adapter(sample.input), sample, signingKey);
      results.push(outcome(`${sample.name}/${name}`, name, await apply().catch(String)));
    }
  }
  return summarise(results);
}
