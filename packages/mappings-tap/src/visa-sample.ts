// Visa's sample agent departs from RFC 9421: it writes `keyId`, signs its header verbatim, puts the query into
// `@path`, leaves the host as typed, and has an RSA algorithm of its own.
import { fromBase64url, toBytes, verifySignature } from '@peac/crypto';
import {
  type Message,
  type ParsedSignature,
  parseSignatures,
  type SignatureJwk,
} from '@peac/http-signatures';
import { PeacError } from '@peac/kernel';
import { headerValue } from '@peac/protocol';

const KEY_ID = /; *keyId=/;
const inputOf = ({ headers }: Message): string => headerValue(headers, 'signature-input')?.trim() ?? '';

export const isVisaSample = (message: Message): boolean => KEY_ID.test(inputOf(message));

export function parseVisaSample(message: Message): ParsedSignature[] {
  const input = inputOf(message).replace(KEY_ID, ';keyid=');
  const signatures = parseSignatures({
    'signature-input': input,
    signature: headerValue(message.headers, 'signature'),
  });
  // All that follows the first label is signed, so it must all be this one signature's.
  if (signatures.length === 1 && signatures[0]?.components.join() === '@authority,@path') return signatures;
  throw new PeacError(
    'E_SIGNATURE_MALFORMED',
    "In the dialect of Visa's sample there is one signature, over @authority and @path.",
  );
}

async function verifyWith(
  key: SignatureJwk,
  { alg, signature }: ParsedSignature,
  base: Uint8Array,
): Promise<boolean> {
  const { kty, crv, x = '', n = '', e } = key;
  if (alg === 'ed25519') return kty === 'OKP' && crv === 'Ed25519' && verifySignature(x, base, signature);
  const bytes = alg === 'rsa-pss-sha256' && kty === 'RSA' ? fromBase64url(n).length : 0;
  if (bytes < 256) return false;
  // RFC 8017, 9.1.1: the longest salt leaves room for the hash and two more bytes.
  const algorithm = { name: 'RSA-PSS', hash: 'SHA-256', saltLength: bytes - 32 - 2 };
  const imported = await crypto.subtle.importKey('jwk', { kty, n, e }, algorithm, false, ['verify']);
  return crypto.subtle.verify(algorithm, imported, Uint8Array.from(signature), Uint8Array.from(base));
}

export async function verifyVisaSample(
  message: Message,
  signature: ParsedSignature,
  keys: SignatureJwk[],
): Promise<{ key: SignatureJwk; bodyVerified: false }> {
  const [, authority, target] = /^[a-z]+:\/\/([^/?\s]*)(\S*)$/i.exec(message.url ?? '') ?? [];
  const parameters = inputOf(message).slice(signature.label.length + 1);
  const base = toBytes(`"@authority": ${authority}\n"@path": ${target}\n"@signature-params": ${parameters}`);
  for (const key of authority ? keys : []) {
    if (await verifyWith(key, signature, base).catch(() => false)) return { key, bodyVerified: false };
  }
  throw new PeacError('E_SIGNATURE_INVALID', 'The signature does not match the request.');
}
