import type { Result } from '@peac/kernel';
import { verifyHmacWebhook, type WebhookOptions } from '@peac/protocol';
import type { StripeObject } from './from-stripe.js';

/**
 * Verifies a webhook from its raw body and its `Stripe-Signature` header. Give `event` to `fromStripe`.
 * Stripe delivers an event more than once, so deduplicate on `event.id`.
 */
export function verifyStripeWebhook(
  body: string | Uint8Array | ArrayBuffer,
  signature: string | string[] | null | undefined,
  options: WebhookOptions,
): Result<{ event: StripeObject & { id: string; type: string } }> {
  return verifyHmacWebhook(body, signature, options) as Result<{ event: never }>;
}
