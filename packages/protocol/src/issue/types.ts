import type { Signer } from '@peac/crypto';
import type { Wire } from '@peac/kernel';
import type {
  EvidenceOptions,
  LifecycleObservation,
  Payment,
  Wire01Claims,
  Wire02Claims,
} from '@peac/schema';
import type { Telemetry } from '../telemetry.js';
import type { Absent } from '../verify/types.js';

/** The claims of a 0.2 record, less those that `issue` fills in. */
export type RecordInput = Partial<Wire02Claims> & Pick<Wire02Claims, 'kind' | 'type'>;

/** Claims for `issue`: those of either wire, or a lifecycle observation. */
export type ClaimsInput =
  | Wire01Claims
  | RecordInput
  | (LifecycleObservation & Partial<Pick<Wire02Claims, 'iss' | 'iat' | 'jti' | 'sub' | 'extensions'>>);

/** The reference implementation's way to give a payment: its members at the top level, beside `rail`. */
type PaymentShorthand = Omit<Wire01Claims, 'payment' | 'evidence' | 'subject'> &
  Pick<
    Payment,
    | 'rail'
    | 'reference'
    | 'asset'
    | 'env'
    | 'network'
    | 'facilitator_ref'
    | 'idempotency_key'
    | 'evidence'
    | 'metadata'
  > & {
    subject?: string;
    purpose?: string | string[];
  };

export interface SigningOptions extends Pick<EvidenceOptions, 'acceptUnknownDigestAlg'> {
  /** From `generateKey` or `loadKey`, or any `Signer`. By default the JWK in `PEAC_SIGNING_KEY_JSON`. */
  signingKey?: Signer;
  /** A raw 32-byte seed, instead of `signingKey`. It needs `kid`. */
  privateKey?: Uint8Array;
  kid?: string;
  /** Another name for `iss`. */
  issuer?: string;
  /** By default 0.2 for claims with `kind` and `type` and for lifecycle observations, else 0.1. */
  wire?: Wire;
  /** The time of issue, in Unix seconds. By default the clock's. */
  now?: number;
  /** Leave the payload out of `jws` (RFC 7515, appendix F). The verifier then needs `payload` too. */
  detached?: boolean;
  telemetry?: Telemetry;
}

/** The claims may stand beside the options, or together in `claims`. */
export type IssueOptions = SigningOptions & { claims?: ClaimsInput } & (ClaimsInput | PaymentShorthand);

export interface IssuedReceipt {
  /** The receipt: a compact JWS. */
  readonly jws: string;
  /** Exactly what was signed. */
  readonly claims:
    | (Wire01Claims & Absent<Wire02Claims, Wire01Claims>)
    | (Wire02Claims & Absent<Wire01Claims, Wire02Claims>);
  /** `sha256:` and the hex digest of the compact JWS, with its payload in place. */
  readonly ref: string;
  /** The JSON text that was signed, when it is detached. */
  readonly payload?: string;
}
