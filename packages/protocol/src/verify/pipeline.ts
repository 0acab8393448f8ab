import { type ParsedJws, parseJws, parseJwsObject, sha256Ref, verifyJws } from '@peac/crypto';
import {
  type ErrorCode,
  isObject,
  type JsonObject,
  PeacError,
  quote,
  resolveNow,
  toFailure,
  type Warning,
} from '@peac/kernel';
import { checkClaims, checkEvidence, createReceiptView, type ReceiptView } from '@peac/schema';
import { observe } from '../telemetry.js';
import { checkHeader, TYP_REQUIRED, wireOfTyp } from './header.js';
import { checkTime } from './time.js';
import type { VerifiedReceipt, VerifyLocalOptions, VerifyResult, VerifyStep } from './types.js';

/** Where `verify` and `verifyLocal` differ. */
export interface Trust {
  /** The keys that may have signed. `issuer` is unverified, and is undefined when the claims name none. */
  findKeys(kid: string, issuer: string | undefined, now: number): string[] | Promise<string[]>;
  /** The age limit when the caller sets none. */
  readonly maxAge?: number;
  recordUse?(receipt: VerifiedReceipt, usableUntil: number, now: number): Promise<void>;
}

const invalidOption = (complaint: string): PeacError => new PeacError('E_INVALID_CONFIG', `${complaint}.`);

/** An option of the wrong kind could switch its check off, so it is refused instead. */
function checkOptions(options: VerifyLocalOptions): void {
  const { maxAge, policyDigest, strictness } = options;
  if ('iss' in options || 'aud' in options || 'sub' in options) {
    throw invalidOption('The options are named issuer, audience and subject, not iss, aud and sub');
  }
  if (maxAge !== undefined && !(typeof maxAge === 'number' && maxAge >= 0)) {
    throw invalidOption(`maxAge must be a number of seconds, not ${quote(maxAge)}`);
  }
  if (policyDigest !== undefined && !/^sha256:[0-9a-f]{64}$/.test(policyDigest)) {
    throw invalidOption(
      `policyDigest must be sha256: and 64 lower-case hex digits, not ${quote(policyDigest)}`,
    );
  }
  if (strictness !== undefined && strictness !== 'strict' && strictness !== 'interop') {
    throw invalidOption(`strictness must be "strict" or "interop", not ${quote(strictness)}`);
  }
}

export const parsePayload = ({ header, payload }: ParsedJws): JsonObject =>
  parseJwsObject(payload, 'payload', { ijson: wireOfTyp(header.typ) !== '0.1' });

function claimedIssuer({ iss, auth }: JsonObject): string | undefined {
  const issuer = iss ?? (isObject(auth) ? auth.iss : undefined);
  return typeof issuer === 'string' ? issuer : undefined;
}

function checkTypIsPresent({ header }: ParsedJws, { strictness }: VerifyLocalOptions): Warning[] {
  if (header.typ !== undefined) return [];
  if (strictness === 'interop') return [{ code: 'typ_missing', message: 'The header has no typ.' }];
  throw new PeacError('E_INVALID_FORMAT', `The header ${TYP_REQUIRED}.`);
}

function expect(
  code: ErrorCode,
  name: string,
  expected: string | undefined,
  actual: string | undefined,
): void {
  if (expected === undefined || expected === actual) return;
  throw new PeacError(
    code,
    `The ${name} is ${actual === undefined ? 'absent' : quote(actual)}, and ${quote(expected)} was expected.`,
  );
}

function checkPolicy(
  { policyDigest: bound }: ReceiptView,
  local: string | undefined,
): VerifiedReceipt['policyBinding'] {
  if (bound === undefined || local === undefined) return 'unavailable';
  expect('E_POLICY_BINDING_FAILED', 'policy digest', local, bound);
  return 'verified';
}

const order = (a = '', b = ''): number => (a < b ? -1 : a > b ? 1 : 0);
const byPointerThenCode = (a: Warning, b: Warning): number =>
  order(a.pointer, b.pointer) || order(a.code, b.code);

/**
 * The one verifier. The six steps of the protocol (section 5) are `format`, `header`, `key`, `signature`,
 * `time` and `evidence`; the others fall between them where wire 0.2 puts them. It never throws.
 */
export async function runVerification(
  jws: string,
  options: VerifyLocalOptions,
  createTrust: () => Trust,
): Promise<VerifyResult> {
  const report = observe(options.telemetry, 'onVerify');
  let step: VerifyStep | undefined;
  try {
    checkOptions(options);
    const now = resolveNow(options.now);
    const trust = createTrust();
    const maxAge = options.maxAge ?? trust.maxAge ?? Number.POSITIVE_INFINITY;

    step = 'format';
    const parsed = parseJws(jws, options.payload);
    const claims = parsePayload(parsed);

    step = 'header';
    const wire = checkHeader(parsed.header, claims);
    const kid = parsed.header.kid as string;

    step = 'key';
    const keys = await trust.findKeys(kid, claimedIssuer(claims), now);

    step = 'signature';
    if (!(await verifyJws(parsed, keys))) {
      throw new PeacError(
        'E_INVALID_SIGNATURE',
        `Key ${quote(kid)} did not sign this. The receipt was changed after signing, or another key signed it.`,
      );
    }

    step = 'claims';
    const warnings = checkTypIsPresent(parsed, options).concat(
      checkClaims(claims, { sourceBytes: parsed.payload.length }),
    );
    const view = createReceiptView(claims);

    step = 'expectations';
    expect('E_INVALID_ISSUER', 'issuer', options.issuer, view.issuer);
    expect('E_INVALID_AUDIENCE', 'audience', options.audience, view.audience);
    expect('E_INVALID_SUBJECT', 'subject', options.subject, view.subject);

    step = 'time';
    checkTime(claims, view, now, maxAge);

    step = 'evidence';
    for (const warning of checkEvidence(claims, options)) warnings.push(warning);

    step = 'policy';
    const policyBinding = checkPolicy(view, options.policyDigest);

    const ref = sha256Ref(parsed.compact);
    const { issuer, issuedAt, id = ref } = view;
    warnings.sort(byPointerThenCode);
    const receipt = {
      valid: true,
      verified: true,
      claims,
      wire,
      kid,
      issuer,
      id,
      issuedAt,
      ref,
      warnings,
      policyBinding,
    } as VerifiedReceipt;

    // Last, so that a receipt which fails any other step is not used up.
    step = 'replay';
    if (trust.recordUse) await trust.recordUse(receipt, issuedAt + maxAge, now);

    report?.({ view, ref, kid });
    return receipt;
  } catch (error) {
    const refusal = toFailure(error);
    report?.(refusal);
    return { ...refusal, verified: false, ...(step && { step }) };
  }
}
