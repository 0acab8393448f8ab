import { type Jwks, type KeySource, parseJson, toJwks } from '@peac/crypto';
import {
  decodeText,
  isObject,
  type JsonObject,
  LIMITS,
  PeacError,
  quote,
  WELL_KNOWN,
  WIRE_TYP,
} from '@peac/kernel';
import { guardedFetch, type NetworkOptions } from './guarded-fetch.js';

/** The content of `/.well-known/peac-issuer.json`. */
export interface IssuerDocument {
  version: string;
  issuer: string;
  jwks_uri: string;
  receipt_versions?: string[];
  algorithms?: string[];
  revoked_keys?: Jwks['revoked_keys'];
}

const VERSION = 'peac-issuer/0.1';

/** What to publish at `/.well-known/peac-issuer.json`, beside `toJwks(keys)` at `/.well-known/jwks.json`. */
export function createIssuerDocument(issuer: string, keys: KeySource): IssuerDocument {
  if (!/^https?:/.test(issuer) || !URL.canParse(issuer)) {
    throw new PeacError(
      'E_INVALID_CONFIG',
      `Only an issuer that is a URL can publish keys, not ${quote(issuer)}.`,
    );
  }
  const { revoked_keys } = toJwks(keys);
  return {
    version: VERSION,
    issuer,
    jwks_uri: new URL(WELL_KNOWN.jwks, issuer).href,
    receipt_versions: Object.values(WIRE_TYP),
    algorithms: ['EdDSA'],
    ...(revoked_keys && { revoked_keys }),
  };
}

const unusable = (url: string, why: string): PeacError =>
  new PeacError('E_JWKS_FETCH_FAILED', `${quote(url)} ${why}.`);

/** The JSON object at a URL, or undefined for a 404. */
async function fetchObject(url: string, options: NetworkOptions): Promise<JsonObject | undefined> {
  const limits = { maxBytes: LIMITS.jwksBytes, headers: { accept: 'application/json' } };
  const { status, body } = await guardedFetch(url, { ...options, ...limits });
  if (status === 404) return undefined;
  if (status !== 200) throw unusable(url, `answered with status ${status}`);
  const text = decodeText(body);
  if (text.trimStart().startsWith('<')) throw unusable(url, 'is a web page, not JSON');
  const value = parseJson(text);
  if (isObject(value)) return value;
  throw unusable(url, 'is not a JSON object');
}

function checkKeySet(url: string, value: JsonObject | undefined): Jwks {
  if (!Array.isArray(value?.keys)) throw unusable(url, value ? 'is not a JWKS' : 'was not found');
  if (value.keys.length > LIMITS.jwksKeys) throw unusable(url, `has more than ${LIMITS.jwksKeys} keys`);
  return toJwks(value as unknown as Jwks);
}

function checkIssuerDocument(url: string, document: JsonObject | undefined): IssuerDocument {
  if (!document) throw unusable(url, `was not found, and neither was ${WELL_KNOWN.jwks}`);
  const { version, issuer, jwks_uri: jwksUri, verify_endpoint: endpoint } = document;
  if (version !== VERSION) throw unusable(url, `must have version "${VERSION}"`);
  if (typeof issuer !== 'string' || !URL.canParse(issuer) || new URL(issuer).origin !== new URL(url).origin) {
    throw unusable(url, 'must name an issuer on its own origin');
  }
  if (typeof jwksUri !== 'string') throw unusable(url, 'must have a jwks_uri');
  if (endpoint !== undefined && !String(endpoint).startsWith('https://'))
    throw unusable(url, 'has a verify_endpoint that is not https');
  return document as unknown as IssuerDocument;
}

async function fetchKeySet(origin: string, options: NetworkOptions): Promise<Jwks> {
  const direct = await fetchObject(origin + WELL_KNOWN.jwks, options);
  if (direct) return checkKeySet(origin + WELL_KNOWN.jwks, direct);
  const url = origin + WELL_KNOWN.issuer;
  const { jwks_uri: jwksUri, revoked_keys } = checkIssuerDocument(url, await fetchObject(url, options));
  return toJwks(checkKeySet(jwksUri, await fetchObject(jwksUri, options)), { keys: [], revoked_keys });
}

/** Fetches an origin's keys. A refusal by the guard keeps its code; any other fault is `E_JWKS_FETCH_FAILED`. */
export async function fetchIssuerKeys(origin: string, options: NetworkOptions): Promise<Jwks> {
  try {
    return await fetchKeySet(origin, options);
  } catch (cause) {
    if (!(cause instanceof PeacError) || cause.code === 'E_FETCH_BLOCKED') throw cause;
    throw new PeacError(
      'E_JWKS_FETCH_FAILED',
      `The keys of ${quote(origin)} could not be read. ${cause.message}`,
      { cause },
    );
  }
}
