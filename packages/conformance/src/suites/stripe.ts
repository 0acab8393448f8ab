import { fromStripe, verifyStripeWebhook } from '@peac/rails-stripe';
import file from '../../../../specs/conformance/stripe.json' with { type: 'json' };
import type { Suite } from '../types.js';
import { toPaymentVerdict } from './payment-verdict.js';

export const suite: Suite = {
  file,
  operations: {
    map: ({ object }: { object: object }) => toPaymentVerdict(fromStripe(object)),
    webhook: ({ body, signature, ...options }: { body: string; signature: string; secret: string }) =>
      verifyStripeWebhook(body, signature, options),
  },
};
