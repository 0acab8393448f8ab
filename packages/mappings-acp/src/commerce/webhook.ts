import { fromBase64, fromHex } from '@peac/crypto';
import { type JsonObject, PeacError, type Result } from '@peac/kernel';
import { verifyHmacWebhook, type WebhookOptions } from '@peac/protocol';

export interface AcpWebhookOptions extends WebhookOptions {
  /**
   * The API version agreed with the merchant; never take it from the request. Before 2026-04-17 a signature has
   * no time, so an old delivery can be replayed. Default: 2026-04-17 or later.
   */
  version?: '2025-09-29' | '2025-12-12' | '2026-01-16' | '2026-01-30' | '2026-04-17';
}

const UNTIMED_VERSIONS: readonly unknown[] = ['2025-09-29', '2025-12-12', '2026-01-16', '2026-01-30'];

/** Those versions name neither hash nor encoding. This reads SHA-256, in hex or base64. */
function readBareHmac(header: string): Uint8Array {
  const value = header.trim().replace(/^sha256=/, '');
  if (/^[\da-fA-F]{64}$/.test(value)) return fromHex(value);
  if (/^[\w+/-]{42}[AEIMQUYcgkosw048]=?$/.test(value))
    return fromBase64(value.replaceAll('-', '+').replaceAll('_', '/'));
  throw new PeacError(
    'E_SIGNATURE_MALFORMED',
    'In this version of ACP, the signature is an HMAC-SHA256 in hex or base64.',
  );
}

/** Verifies a webhook from its raw body and its `Merchant-Signature` header. Give `event` to `fromAcp`. */
export function verifyAcpWebhook(
  body: string | Uint8Array | ArrayBuffer,
  signature: string | string[] | null | undefined,
  options: AcpWebhookOptions,
): Result<{ event: JsonObject }> {
  return verifyHmacWebhook(
    body,
    signature,
    options,
    UNTIMED_VERSIONS.includes(options?.version) ? readBareHmac : undefined,
  );
}
