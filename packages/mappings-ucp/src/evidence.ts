import { fromBase64, parseJson, sha256Ref, toBase64 } from '@peac/crypto';
import { type KeyDocument, keysIn, type Message, readMessage } from '@peac/http-signatures';
import { decodeText, isObject, PeacError, quote, type Result, resolveNow, toFailure } from '@peac/kernel';
import { createReceiptView, type ReceiptClaims } from '@peac/protocol';
import { chooseProfile } from './business.js';
import { toUcpError, type UcpDelivery, verifyDelivery } from './signatures.js';

const FORMAT = 'sdk.peac/ucp-evidence/1';
const MAX_EVIDENCE_LENGTH = 8 * 1024 * 1024;

/** A webhook and the profile that vouched for it. A business need keep an old key for only seven days. */
export interface UcpEvidence {
  readonly format: typeof FORMAT;
  /** Unix seconds. */
  readonly received_at: number;
  readonly method?: string;
  readonly url?: string;
  /** The signature's headers, and those that it covers. No others: they may hold credentials. */
  readonly headers: readonly (readonly [string, string])[];
  readonly body_base64: string;
  readonly profile: { readonly url: string; readonly fetched_at: number; readonly text: string };
}

export function createEvidence(
  message: Message,
  { scheme, covered }: UcpDelivery,
  profile: KeyDocument,
  now: number,
): string {
  const kept =
    scheme === 'jws'
      ? ['request-signature']
      : ['signature', 'signature-input', ...covered.map((name) => name.split(';')[0])];
  const evidence: UcpEvidence = {
    format: FORMAT,
    received_at: now,
    method: message.method,
    url: scheme === 'jws' ? message.url?.split('?')[0] : message.url,
    headers: message.headers.filter(([name]) => kept.includes(name)),
    body_base64: toBase64(message.body ?? ''),
    profile: { url: profile.url, fetched_at: profile.fetchedAt, text: profile.text },
  };
  return JSON.stringify(evidence);
}

function parseEvidence(text: string): UcpEvidence {
  if (text.length > MAX_EVIDENCE_LENGTH)
    throw new PeacError(
      'E_CONSTRAINT_VIOLATION',
      `The evidence is longer than ${MAX_EVIDENCE_LENGTH} characters.`,
    );
  const value = parseJson(text);
  const {
    format,
    received_at,
    method = '',
    url = '',
    headers,
    body_base64,
    profile,
  } = isObject(value) ? value : ({} as never);
  if (format !== FORMAT)
    throw new PeacError('E_INVALID_FORMAT', `The format of the evidence is ${quote(format)}, not ${FORMAT}.`);
  const isWhole =
    Array.isArray(headers) &&
    headers.every((line) => Array.isArray(line) && line.length === 2) &&
    isObject(profile) &&
    Number.isInteger(received_at);
  if (
    isWhole &&
    [method, url, body_base64, profile.url, profile.text, ...headers.flat()].every(
      (each) => typeof each === 'string',
    )
  ) {
    return value as unknown as UcpEvidence;
  }
  throw new PeacError('E_INVALID_FORMAT', 'The evidence lacks its time, headers, body or profile.');
}

/**
 * Verifies stored evidence again, offline, as of the time when it was received. That the profile came from its
 * URL is the receiver's word: give the `claims` of the receiver's verified receipt, to hold the evidence to that.
 */
export async function verifyUcpEvidence(
  evidence: string | Uint8Array,
  { claims }: { claims?: ReceiptClaims } = {},
): Promise<Result<UcpDelivery & { profileUrl: string; receivedAt: number }>> {
  try {
    if (typeof evidence !== 'string' && !(evidence instanceof Uint8Array)) {
      throw new PeacError(
        'E_INVALID_FORMAT',
        `Evidence is the text that verifyUcpWebhook gave, not ${quote(evidence)}.`,
      );
    }
    const text = decodeText(evidence).trim();
    const { received_at: receivedAt, method, url, headers, body_base64: body, profile } = parseEvidence(text);
    const bound =
      claims && (createReceiptView(claims).payment?.evidence as { webhook_digest?: string } | undefined);
    if (claims && bound?.webhook_digest !== sha256Ref(text))
      throw new PeacError('digest_mismatch', 'The receipt is not of this evidence.');
    const message = await readMessage({ method, url, headers, body: fromBase64(body) }, { withBody: true });
    const profileUrl = chooseProfile(message, [profile.url]);
    const delivery = await verifyDelivery(
      message,
      keysIn(parseJson(profile.text)),
      resolveNow(receivedAt),
      {},
    );
    return { valid: true, ...delivery, profileUrl, receivedAt };
  } catch (error) {
    return toFailure(toUcpError(error));
  }
}
