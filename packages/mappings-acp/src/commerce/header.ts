import { attempt, orThrow, type Result } from '@peac/kernel';
import { type HeaderSource, readHttpTransport, receiptHeader } from '@peac/protocol';

/** The header to add to an ACP response. ACP's schemas forbid unknown members, so the body cannot carry a receipt. */
export function acpReceiptHeaders(jws: string): { 'PEAC-Receipt': string } {
  return receiptHeader(jws);
}

/** The receipt in an ACP response's headers, not yet verified. `jws` is undefined when there is none. */
export function extractAcpReceipt(headers: HeaderSource): Result<{ jws: string | undefined }> {
  return attempt(() => ({ jws: orThrow(readHttpTransport({ headers })).receipts[0] }));
}
