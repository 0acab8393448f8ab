// The two schemes by which a business signs a webhook, checked against a profile that is already at hand.
import { fromBase64url, parseJwsObject, sha256Ref, toBase64url } from '@peac/crypto';
import {
  type Message,
  parseSignatures,
  type SignatureJwk,
  selectKeys,
  verifyHttpSignature,
} from '@peac/http-signatures';
import { type ErrorCode, type JsonObject, orThrow, PeacError, quote } from '@peac/kernel';
import { headerValue, rawBody } from '@peac/protocol';
import { flattenedVerify } from 'jose/jws/flattened/verify';

/** A webhook whose signature has been verified. */
export interface UcpDelivery {
  readonly scheme: 'rfc9421' | 'jws';
  readonly keyid: string;
  /** The parsed body. Confirm that this order is one of the signing business's before you act on it. */
  readonly order: JsonObject;
  /** What is signed besides the body. The `jws` scheme signs the body alone. */
  readonly covered: readonly string[];
  /** UCP headers that are present but not signed, and so could have been changed by anyone. */
  readonly unsigned: readonly string[];
  /** The same for each delivery of one event: its `Webhook-Id` when that is signed, else the body's digest. */
  readonly deliveryId: string;
}

export interface SignatureRules {
  /** Accept `UCP-Agent` and `Idempotency-Key` unsigned, as in the specification's own example of a webhook. */
  allowUnsignedHeaders?: boolean;
}

const UCP_HEADERS = ['ucp-agent', 'idempotency-key', 'webhook-id', 'webhook-timestamp'];
const JOSE_ALGORITHMS = ['ES256', 'ES384', 'ES512', 'EdDSA'];

const UCP_CODE: Partial<Record<ErrorCode, ErrorCode>> = {
  E_SIGNATURE_MISSING: 'signature_missing',
  E_SIGNATURE_KEY_NOT_FOUND: 'key_not_found',
  E_SIGNATURE_ALGORITHM_UNSUPPORTED: 'algorithm_unsupported',
  E_DIGEST_MISMATCH: 'digest_mismatch',
  E_JWKS_FETCH_FAILED: 'profile_unreachable',
};

/** A sender expects UCP's own codes. */
export function toUcpError(error: unknown): unknown {
  if (!(error instanceof PeacError)) return error;
  const code =
    UCP_CODE[error.code] ?? (error.code.startsWith('E_SIGNATURE_') ? 'signature_invalid' : undefined);
  return code ? new PeacError(code, error.message) : error;
}

function readDetachedJws({ headers }: Message): { encoded: string; header: JsonObject; signature: string } {
  const value = headerValue(headers, 'request-signature')?.trim();
  if (!value)
    throw new PeacError('signature_missing', 'The webhook has neither Signature nor Request-Signature.');
  try {
    const [, encoded = '', signature = ''] = /^([\w-]{1,2048})\.\.([\w-]{1,2048})$/.exec(value) ?? [];
    return { encoded, header: parseJwsObject(fromBase64url(encoded), 'header'), signature };
  } catch {
    throw new PeacError('signature_invalid', 'Request-Signature must be a detached JWS: header..signature.');
  }
}

const usesRfc9421 = ({ headers }: Message): boolean => headerValue(headers, 'signature-input') !== undefined;

/** The key that the webhook says signed it. */
export function claimedKeyId(message: Message): string {
  const keyid = usesRfc9421(message)
    ? parseSignatures(message.headers)[0]?.keyid
    : readDetachedJws(message).header.kid;
  if (typeof keyid === 'string') return keyid;
  throw new PeacError('signature_invalid', 'The signature does not name its key.');
}

async function verifyJws(
  message: Message,
  body: Uint8Array,
  keys: readonly SignatureJwk[],
  now: number,
): Promise<string> {
  const { encoded, header, signature } = readDetachedJws(message);
  if (!JOSE_ALGORITHMS.includes(header.alg as string)) {
    throw new PeacError(
      'algorithm_unsupported',
      `The algorithm ${quote(header.alg)} is not one of ${JOSE_ALGORITHMS.join(', ')}.`,
    );
  }
  const keyid = claimedKeyId(message);
  const candidates = await selectKeys(keys, keyid, now);
  if (candidates.length === 0)
    throw new PeacError('key_not_found', `The profile has no key ${quote(keyid)}.`);
  // RFC 7797: with `b64: false` the body is signed as it is. jose insists that `crit` then lists b64.
  const isRaw = header.b64 === false && Array.isArray(header.crit) && header.crit.includes('b64');
  const jws = { protected: encoded, payload: isRaw ? body : toBase64url(body), signature };
  for (const { kty, crv, x, y } of candidates) {
    if (await flattenedVerify(jws, { kty, crv, x, y }).catch(() => false)) return keyid;
  }
  throw new PeacError('signature_invalid', 'The signature does not match the raw body.');
}

async function verifyRfc9421(
  message: Message,
  keys: readonly SignatureJwk[],
  now: number,
  rules: SignatureRules,
): Promise<{ keyid?: string; components: readonly string[] }> {
  const required = [
    '@method',
    '@authority',
    '@path',
    'content-digest',
    'content-type',
    ...(message.url?.includes('?') ? ['@query'] : []),
  ];
  const algorithms = ['ecdsa-p256-sha256', 'ecdsa-p384-sha384', 'ed25519'];
  const verified = orThrow(
    await verifyHttpSignature(message, { keys, required, algorithms, now, clockSkew: 300 }),
  );
  const left = ['ucp-agent', 'idempotency-key'].find(
    (name) => headerValue(message.headers, name) !== undefined && !verified.components.includes(name),
  );
  if (left === undefined || rules.allowUnsignedHeaders) return verified;
  throw new PeacError(
    'signature_invalid',
    `The signature does not cover ${left}. To accept that, set allowUnsignedHeaders.`,
  );
}

export async function verifyDelivery(
  message: Message,
  keys: readonly SignatureJwk[],
  now: number,
  rules: SignatureRules,
): Promise<UcpDelivery> {
  const body = rawBody(message.body);
  const scheme = usesRfc9421(message) ? 'rfc9421' : 'jws';
  const { keyid = claimedKeyId(message), components: covered } =
    scheme === 'rfc9421'
      ? await verifyRfc9421(message, keys, now, rules)
      : { keyid: await verifyJws(message, body, keys, now), components: [] as string[] };
  const unsigned = UCP_HEADERS.filter(
    (name) => headerValue(message.headers, name) !== undefined && !covered.includes(name),
  );
  const deliveryId =
    (covered.includes('webhook-id') && headerValue(message.headers, 'webhook-id')) || sha256Ref(body);
  return { scheme, keyid, order: parseJwsObject(body, 'payload'), covered, unsigned, deliveryId };
}
