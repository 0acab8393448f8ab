import { checkRailAdapter } from '@peac/conformance';
import { createPaymentResult } from '@peac/protocol';
import { expect, test } from 'vitest';

const transfer = { id: 't-1', cents: 250, iban: 'XX00"1234' };
const samples = [
  {
    name: 'booked',
    input: { ...transfer, booked: true },
    status: 'paid',
    amt: 250,
    cur: 'EUR',
    secrets: [transfer.iban],
  },
  { name: 'waiting', input: { ...transfer, booked: false }, status: 'pending' },
];
const paymentOf = ({ id, cents }) => ({ rail: 'bank', reference: id, amount: cents, currency: 'EUR' });
const statusOf = ({ booked }) => (booked ? 'paid' : 'pending');
const adapter = (change) => (input) =>
  createPaymentResult(statusOf(input), { payment: { ...paymentOf(input), ...change?.(input) } });

test.each([
  ['a right one', adapter(), []],
  ['one that rounds', adapter(() => ({ amount: 300 })), ['booked/amount']],
  ['one with no reference', adapter(() => ({ reference: undefined })), ['booked/reference']],
  ['one that copies its input', adapter((input) => ({ evidence: input })), ['booked/secrets']],
  [
    'one that always says paid',
    (input) => adapter()({ ...input, booked: true }),
    ['waiting/status', 'waiting/amount'],
  ],
  [
    'one whose pending receipt reads as paid',
    (input) =>
      input.booked ? adapter()(input) : { status: 'pending', claims: { payment: paymentOf(input) } },
    ['waiting/wire-0.1', 'waiting/wire-0.2'],
  ],
])('%s', async (_, each, failed) => {
  const { ok, results } = await checkRailAdapter(each, samples);
  expect([ok, results.filter(({ status }) => status === 'failed').map(({ id }) => id)]).toEqual([
    failed.length === 0,
    failed,
  ]);
});

test('paid samples alone are not enough', async () => {
  expect((await checkRailAdapter(adapter(), samples.slice(0, 1))).ok).toBe(false);
});
