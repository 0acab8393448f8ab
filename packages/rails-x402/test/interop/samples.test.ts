import { decodeX402Header, fromX402 } from '@peac/rails-x402';
import { expect, test } from 'vitest';
import { interopJson } from '../../../../scripts/testing/index.js';

const sample = (name) => interopJson(`samples/x402/${name}.json`);
const CENT = {
  status: 'paid',
  claims: {
    amt: 1,
    cur: 'USD',
    aud: 'https://api.example.com/premium-data',
    payment: { network: 'eip155:84532', env: 'test', amount_atomic: '10000' },
  },
};

test.each(['v1', 'v2'])('%s, as objects and as headers', (version) => {
  const [requirements, payload] = [
    sample(`${version}-payment-required`),
    sample(`${version}-payment-payload`),
  ];
  const result = fromX402({ requirements, payload, settlement: sample(`${version}-settle-success`) });
  expect(result).toMatchObject(CENT);
  expect(JSON.stringify(result)).not.toContain(payload.payload.signature);
  expect(fromX402({ requirements, settlement: sample(`${version}-settle-failure`) })).toEqual({
    status: 'failed',
    reason: 'insufficient_funds',
  });
  const lines = sample(`${version}-headers`);
  for (const { value } of lines) expect(decodeX402Header(value)).toEqual(JSON.parse(atob(value)));
  const answers = lines.filter(({ name }) => name.endsWith('RESPONSE'));
  expect(
    answers.map(
      ({ name, value }) => fromX402({ requirements, settlement: new Headers({ [name]: value }) }).status,
    ),
  ).toEqual(['paid', 'failed']);
});

test('upto is the charge, not the ceiling', () => {
  const { claims } = fromX402({
    requirements: sample('upto-payment-required'),
    payload: sample('upto-payment-payload'),
    settlement: sample('upto-settle-success'),
  });
  expect([claims.amt, claims.payment.evidence.ceiling]).toEqual([235, '5000000']);
});

test.each(['verify-valid', 'verify-invalid', 'supported'])("the facilitator's %s is no payment", (name) => {
  const { paymentRequirements: requirements } = sample('facilitator-verify-request');
  expect(fromX402({ requirements, settlement: sample(`facilitator-${name}`) })).toEqual({
    status: 'unpaid',
    reason: expect.any(String),
  });
});

test.each(['eip712', 'jws'])('%s offers and receipts become digests', (format) => {
  const { claims } = fromX402({
    requirements: sample(`offer-${format}-payment-required`),
    settlement: sample(`receipt-${format}-settle`),
  });
  const digest = expect.stringMatching(/^sha256:/);
  expect(claims.payment.evidence).toMatchObject({ offer_digests: [digest], receipt_digest: digest });
});

test('a batch commitment is not paid', () => {
  const settlement = { success: true, transaction: 'commitment-1', network: 'cloudflare:402' };
  expect(fromX402({ requirements: sample('batch-fiat-payment-required'), settlement }).status).toBe(
    'authorized',
  );
});

test('Solana and MCP', () => {
  const { accepted } = sample('solana-payment-payload');
  const { claims } = fromX402({
    requirements: accepted,
    settlement: { success: true, transaction: 'sig', network: accepted.network },
  });
  expect([claims.amt, claims.payment.amount_atomic, claims.payment.decimals]).toEqual([undefined, '1000', 6]);
  const requirements = sample('mcp-paid-call').params._meta['x402/payment'].accepted;
  expect(
    fromX402({ requirements, settlement: sample('mcp-paid-result').result._meta['x402/payment-response'] })
      .claims.amt,
  ).toBe(1);
});
