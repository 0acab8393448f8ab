export { fromStripe, type StripeObject } from './from-stripe.js';
export { verifyStripeWebhook } from './webhook.js';
