import { type ErrorCode, failure, quote, WIRE_TYP } from '@peac/kernel';
import {
  createReceiptView,
  type RefusedReceipt,
  type VerifyResult,
  type VerifyStep,
  verifyLocal,
} from '@peac/protocol';
import { isSignedBy, type Keyring } from './keys.js';
import { type Line, peek } from './lines.js';
import type { BundledPolicy } from './policies.js';
import { claimErrors, type Finding } from './report.js';

export interface BundledReceipt {
  /** Its id in the manifest. */
  readonly id: string;
  readonly jws: string;
  readonly result: VerifyResult;
}

export interface CheckContext {
  readonly keyring: Keyring;
  readonly policies: readonly BundledPolicy[];
  readonly now: number;
  readonly onProgress?: (done: number, total: number) => unknown;
}

const KNOWN_TYPS: unknown[] = [WIRE_TYP['0.1'], WIRE_TYP['0.2'], `application/${WIRE_TYP['0.2']}`];

/** What the reference finds, which rests on the bundle's keys alone. */
async function examine({ jws, kid }: Line, result: VerifyResult, keyring: Keyring): Promise<Finding> {
  if (kid === undefined) return { signatureError: 'E_RECEIPT_MISSING_KID' };
  const bundled = keyring.bundledUnder(kid);
  if (!bundled) return { kid, signatureError: 'E_BUNDLE_KEY_MISSING' };
  if (bundled.length === 0) return { kid, signatureError: 'E_RECEIPT_INVALID_KEY_FORMAT' };
  // One of the deciding keys signed it. If all of them are in the bundle, a second check would tell nothing.
  if (result.valid && keyring.decidingUnder(kid).keys.every(({ x }) => bundled.includes(x as string)))
    return { kid, claims: result.claims };
  const { header, claims } = peek(jws);
  let signatureError: string | undefined;
  if (!KNOWN_TYPS.includes(header.typ)) signatureError = 'E_RECEIPT_CRYPTO_ERROR:CRYPTO_INVALID_TYP';
  else if (header.alg !== 'EdDSA') signatureError = 'E_RECEIPT_CRYPTO_ERROR:CRYPTO_INVALID_ALG';
  else if (!(await isSignedBy(jws, bundled))) signatureError = 'E_RECEIPT_SIGNATURE_INVALID';
  return { kid, claims, signatureError };
}

const refuse = (step: VerifyStep, code: ErrorCode, message: string): RefusedReceipt => ({
  ...failure(code, message),
  verified: false,
  step,
});

/** What a bundle asks of a receipt beyond `verifyLocal`. A receipt that fails in the report is never valid. */
function judge(result: VerifyResult, finding: Finding, { policies, now }: CheckContext): VerifyResult {
  if (!result.valid) return result;
  if (finding.signatureError)
    return refuse(
      'key',
      'E_BUNDLE_KEY_MISSING',
      `Your key ${quote(result.kid)} signed this, but the bundle does not hold that key.`,
    );
  // `verifyLocal` allows for the skew of two clocks, and the report does not.
  if (claimErrors(result.claims, now).includes('E_RECEIPT_EXPIRED'))
    return refuse(
      'time',
      'E_EXPIRED',
      'The receipt has expired. To check it as of an earlier time, set now.',
    );
  const bound = policies.length > 0 ? createReceiptView(result.claims).policyDigest : undefined;
  if (bound === undefined) return result;
  if (policies.some(({ digest }) => digest === bound)) return { ...result, policyBinding: 'verified' };
  return refuse(
    'policy',
    'E_POLICY_BINDING_FAILED',
    `The receipt was issued under the policy ${quote(bound)}, which is not the one in the bundle.`,
  );
}

// WebCrypto works off the main thread, so a browser is quicker with many signatures in flight.
const IN_FLIGHT = 256;

export async function checkReceipts(
  lines: readonly Line[],
  context: CheckContext,
): Promise<{ receipts: BundledReceipt[]; findings: Map<string, Finding> }> {
  const { keyring, now, onProgress } = context;
  const receipts: BundledReceipt[] = [];
  const findings = new Map<string, Finding>();
  async function check(line: Line): Promise<BundledReceipt> {
    const { id, jws, kid } = line;
    const result = await verifyLocal(jws, keyring.decidingUnder(kid), { now });
    const finding = await examine(line, result, keyring);
    findings.set(id, finding);
    return { id, jws, result: judge(result, finding, context) };
  }
  while (receipts.length < lines.length) {
    receipts.push(
      ...(await Promise.all(lines.slice(receipts.length, receipts.length + IN_FLIGHT).map(check))),
    );
    await onProgress?.(receipts.length, lines.length);
  }
  return { receipts, findings };
}
