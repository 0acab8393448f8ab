import { type Signer, toBase64, toBytes } from '@peac/crypto';
import { isObject, PeacError, resolveNow, withoutUndefined } from '@peac/kernel';
import { headerValue } from '@peac/protocol';
import { type InnerList, parseItem, serializeInnerList, serializeKey } from 'structured-headers';
import { chooseAlgorithm, signBytes } from './algorithms.js';
import { createSignatureBase } from './base.js';
import { createContentDigest } from './digest.js';
import type { SignatureJwk } from './keys.js';
import { type HttpMessage, type MessageOptions, readMessage } from './message.js';

export interface SignOptions extends MessageOptions {
  /** A key from `loadKey`, any Ed25519 `Signer`, or a private JWK of another kind. */
  key: Signer | SignatureJwk;
  /** What to cover: `@method`, `content-digest`, `@query-param;name="id"`. */
  components: readonly string[];
  /** Default `sig1`. */
  label?: string;
  /** By default the clock's time. */
  created?: number;
  expires?: number;
  /** By default the key's `kid`. */
  keyid?: string;
  /** Sent only when given. */
  alg?: string;
  nonce?: string;
  tag?: string;
}

function describe({
  key,
  components,
  label = 'sig1',
  created,
  expires,
  keyid = key.kid,
  alg,
  nonce,
  tag,
}: SignOptions): [label: string, input: string] {
  const parameters = withoutUndefined({
    created: resolveNow(created),
    expires: expires && resolveNow(expires),
    keyid,
    alg,
    nonce,
    tag,
  });
  try {
    const items = components.map((name) =>
      parseItem(name.replace(/^[^;]*/, (bare) => `"${bare.toLowerCase()}"`)),
    );
    return [
      serializeKey(label),
      serializeInnerList([items, new Map(Object.entries(parameters))] as InnerList),
    ];
  } catch (cause) {
    throw new PeacError(
      'E_INVALID_CONFIG',
      'The label must be lower case, and the components and parameters printable ASCII.',
      { cause },
    );
  }
}

/**
 * Signs a request or response (RFC 9421), and returns the headers to append to it. They include
 * `Content-Digest` when that is to be covered and the message has none.
 */
export async function signHttpMessage(
  input: HttpMessage | Request | Response,
  options: SignOptions,
): Promise<Record<string, string>> {
  const { key, components, origin } = options;
  if (!isObject(key as unknown))
    throw new PeacError('E_INVALID_KEY', 'key must be a key from loadKey, a Signer or a private JWK.');
  const [label, member] = describe(options);
  const addsDigest =
    components.some((name) => name.toLowerCase() === 'content-digest') &&
    headerValue(input.headers, 'content-digest') === undefined;
  const message = await readMessage(input, { origin, withBody: addsDigest });
  const added: Record<string, string> = addsDigest
    ? { 'content-digest': createContentDigest(message.body ?? '') }
    : {};
  message.headers.push(...Object.entries(added));
  const algorithm = chooseAlgorithm('sign' in key ? { kty: 'OKP', crv: 'Ed25519' } : key, options.alg);
  const signature = await signBytes(algorithm, key, toBytes(createSignatureBase(message, member)));
  return {
    ...added,
    'signature-input': `${label}=${member}`,
    signature: `${label}=:${toBase64(signature)}:`,
  };
}
