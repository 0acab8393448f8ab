import {
  decodeX402Header,
  encodeX402Header,
  fromX402,
  toAtomicAmount,
  type X402Payment,
} from '@peac/rails-x402';
import file from '../../../../specs/conformance/x402.json' with { type: 'json' };
import type { Suite } from '../types.js';
import { toPaymentVerdict } from './payment-verdict.js';

export const suite: Suite = {
  file,
  operations: {
    map: (input: X402Payment) => toPaymentVerdict(fromX402(input)),
    price: ({ price, decimals }: { price: string; decimals: number }) => ({
      atomic: toAtomicAmount(price, decimals),
    }),
    encode: ({ value }: { value: object }) => ({ header: encodeX402Header(value) }),
    decode: ({ header }: { header: string }) => ({ value: decodeX402Header(header) }),
  },
};
