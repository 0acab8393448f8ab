import type { Digest } from '@peac/crypto';
import { HEADERS, type JsonObject, PeacError, withoutUndefined } from '@peac/kernel';
import { type Capture, createReceiptView, type IssuedReceipt, startInteraction } from '@peac/protocol';
import {
  type CanonicalPurpose,
  canonicalPurpose,
  INTERACTION_EXTENSION_KEY,
  type InteractionEvidence,
  type PurposeReason,
  purposeReason,
} from '@peac/schema';
import type { Config } from './config.js';
import type { PeacRequest, RequestContext } from './options.js';

export const HTTP_EXTENSION_KEY = 'sdk.peac/http';

/** A stream has an opening receipt, which binds no bytes, and then receipts that each bind all bytes so far. */
export interface StreamPart {
  /** The same in all receipts of one stream. */
  readonly id: string;
  /** From 0, for the opening receipt. */
  readonly part: number;
  /** In the opening receipt: where the last one can be fetched once the stream is over. */
  readonly final?: string;
  /** In the last receipt. */
  readonly end?: 'complete' | 'canceled' | 'error';
}

/** What a receipt says of an HTTP exchange, beside its interaction evidence. */
export interface HttpEvidence {
  readonly status: number;
  /** The rule that decided. Absent when the policy's default did. */
  readonly rule?: string;
  readonly attribution?: string;
  /** The request had a body, which was not seen to its end. */
  readonly input_unbound?: true;
  /** The ref of the receipt that opened a paid resource. */
  readonly paid_with?: string;
  readonly stream?: StreamPart;
}

interface Extras {
  readonly input?: () => Digest | undefined;
  readonly attribution?: string;
  readonly headers?: Record<string, string>;
}

const EXECUTOR = { platform: 'http' };

function resultOf(status: number, end: StreamPart['end']): InteractionEvidence['result'] {
  if (end === 'canceled') return { status: 'canceled' };
  if (end === 'error') return { status: 'error', error_code: 'stream_failed' };
  return status >= 400 ? { status: 'error', error_code: `http_${status}` } : { status: 'ok' };
}

/** One request that has been decided, and the receipts for it. */
export class Exchange {
  refused = false;
  readonly attribution: string | undefined;
  readonly #capture: Capture;

  constructor(
    readonly config: Config,
    readonly request: PeacRequest,
    readonly resource: string,
    public context: RequestContext,
    private readonly extras: Extras,
  ) {
    this.attribution = extras.attribution;
    this.#capture = startInteraction({
      kind: 'http.request',
      executor: EXECUTOR,
      resource: { uri: resource, method: request.method },
    });
  }

  #purpose(): { applied?: CanonicalPurpose; reason: PurposeReason } {
    const { purposes, evaluation, payment } = this.context;
    const outcome = payment ? 'constrained' : 'allowed';
    return {
      applied: canonicalPurpose(evaluation.purpose ?? ''),
      reason: purposeReason(purposes, this.refused ? 'denied' : outcome),
    };
  }

  /** Adds all our headers but the receipt. */
  describe(headers: Headers): void {
    const { applied, reason } = this.#purpose();
    for (const name in this.extras.headers) headers.set(name, this.extras.headers[name] as string);
    if (applied) headers.set(HEADERS.purposeApplied, applied);
    headers.set(HEADERS.purposeReason, reason);
    headers.append('Vary', HEADERS.purpose);
    // A cache would hand what one client paid for to the next.
    if (this.context.payment) headers.set('Cache-Control', 'private, no-store');
  }

  #claims(
    status: number,
    output: Digest | undefined,
    input: Digest | undefined,
    stream: StreamPart | undefined,
  ): JsonObject {
    const { purposes, subject, evaluation, payment } = this.context;
    const paid = payment && createReceiptView(payment.claims).payment?.reference;
    const interaction = this.#capture.finish({
      input,
      output,
      result: resultOf(status, stream?.end),
      policy: { decision: this.refused ? 'deny' : payment ? 'constrained' : 'allow' },
      refs: paid !== undefined && paid.length <= 256 ? { payment_reference: paid } : undefined,
    });
    // A ledger takes a repeated id for a retry.
    if (stream) interaction.interaction_id += `.${stream.part}`;
    const http = withoutUndefined<HttpEvidence>({
      status,
      rule: evaluation.rule,
      attribution: this.attribution,
      input_unbound: (this.extras.input && !input) || undefined,
      paid_with: payment?.ref,
      stream,
    });
    const { applied, reason } = this.#purpose();
    const own = this.config.options.extensions?.(this.request);
    return {
      aud: this.resource,
      sub: subject.subjectId,
      policy_hash: this.config.policyDigest,
      purpose_declared: purposes.length > 0 ? purposes : undefined,
      purpose_enforced: applied,
      purpose_reason: reason,
      attestations: subject.attestation && [subject.attestation],
      evidence: { extensions: { [INTERACTION_EXTENSION_KEY]: interaction } },
      extensions: own ? { ...own, [HTTP_EXTENSION_KEY]: http } : { [HTTP_EXTENSION_KEY]: http },
    };
  }

  /** Issues a receipt and hands it to storage. */
  async sign(
    status: number,
    output: Digest | undefined,
    stream?: StreamPart,
    input = this.extras.input?.(),
  ): Promise<IssuedReceipt> {
    const { producer, options, report } = this.config;
    const { traceparent, causedBy } = this.context;
    let receipt: IssuedReceipt;
    try {
      // One cause has one effect here: the later receipts of a stream follow from the first.
      receipt = await producer.issue(this.#claims(status, output, input, stream), {
        traceparent,
        causedBy: stream?.part ? undefined : causedBy,
      });
    } catch (cause) {
      // Claims that cannot be signed are our fault, though their code is that of bad input.
      throw cause instanceof PeacError && cause.status >= 500
        ? cause
        : new PeacError('E_INTERNAL', `The receipt could not be made: ${(cause as Error)?.message}`, {
            cause,
          });
    }
    try {
      if (options.onReceipt) await options.onReceipt(receipt, this.request);
    } catch (cause) {
      const error = new PeacError('E_RECEIPT_NOT_STORED', `onReceipt failed for ${receipt.ref}.`, { cause });
      if (options.onReceiptFailure !== 'continue') throw error;
      report(error);
    }
    return receipt;
  }
}
