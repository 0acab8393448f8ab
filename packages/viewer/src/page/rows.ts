import { createReceiptView, decodeReceipt, type ReceiptView, type VerifyResult } from '@peac/protocol';
import { formatPaymentAmount, type InteractionEvidence, type PaymentView } from '@peac/schema';
import { formatTime } from './dom.js';

/** `consistent` is a receipt that only the keys which came with it vouch for. */
export type Standing = 'genuine' | 'consistent' | 'failed' | 'unchecked';

export const BADGES: Record<Standing, string> = {
  genuine: '✓ Genuine',
  consistent: '? Unconfirmed',
  failed: '✕ Failed',
  unchecked: '– Not checked',
};

export interface Found {
  readonly jws: string;
  /** Where it was found, in words. */
  readonly source: string;
  /** Absent when there were no keys to check it with. */
  readonly result?: VerifyResult;
  readonly now: number;
}

/** A line of the timeline. Unless the receipt is valid, its words are only what it claims. */
export interface Row extends Found {
  readonly standing: Standing;
  readonly time?: number;
  readonly issuer: string;
  readonly what: string;
  readonly amount: string;
  /** What the search looks through, in lower case. */
  readonly words: string;
}

const PAYMENT_WORDS: Record<PaymentView['status'], string> = {
  paid: 'Paid',
  authorized: 'Authorized, not paid',
  pending: 'Pending, not paid',
  unpaid: 'Not paid',
  failed: 'Payment failed',
  refunded: 'Refunded',
  disputed: 'Payment disputed',
  ordered: 'Ordered, not shown as paid',
  unknown: 'Amount stated, not shown as paid',
};

const ENDINGS = new Map([
  ['http_402', 'payment asked'],
  ['http_403', 'refused'],
  ['E_CONTROL_DENIED', 'refused'],
]);
const endingOf = ({ status, error_code: code = '' }: NonNullable<InteractionEvidence['result']>): string =>
  (status === 'error' && ENDINGS.get(code)) || status;

function whatHappened({
  payment,
  interaction: call,
  type,
  audience,
  subject,
  purposes,
}: ReceiptView): string {
  const about = audience ?? subject;
  if (payment)
    return `${PAYMENT_WORDS[payment.status]}${payment.env === 'test' ? ' (test, no real money)' : ''}${about ? ` for ${about}` : ''}`;
  if (call)
    return [
      call.tool?.name ? `Called ${call.tool.name}` : !call.resource?.method && call.kind,
      call.resource?.method,
      call.resource?.uri,
      call.result && `(${endingOf(call.result)})`,
    ]
      .filter(Boolean)
      .join(' ');
  const name = type?.split('/').at(-1)?.replaceAll('-', ' ') ?? 'Receipt';
  return `${name.charAt(0).toUpperCase()}${name.slice(1)}${about ? ` for ${about}` : ''}${purposes.length > 0 ? ` (${purposes.join(', ')})` : ''}`;
}

type Description = Pick<Row, 'time' | 'issuer' | 'what' | 'amount' | 'words'>;

function describe(view: ReceiptView): Description {
  const { issuer, issuedAt, id, subject, type, payment } = view;
  return {
    time: typeof issuedAt === 'number' ? issuedAt : undefined,
    issuer: typeof issuer === 'string' ? issuer : 'No issuer',
    what: whatHappened(view),
    amount: (payment && formatPaymentAmount(payment)) ?? '',
    words: [id, subject, type, payment?.rail, payment?.reference].join(' '),
  };
}

/** Anyone could have written these claims, in any shape. */
function describeUnverified(jws: string): Description {
  try {
    const claimed = describe(createReceiptView(decodeReceipt(jws).claims));
    return { ...claimed, what: `Claims: ${claimed.what}` };
  } catch {
    return { issuer: 'No issuer', what: 'Not a readable receipt', amount: '', words: '' };
  }
}

export function toRow(found: Found, isPinned: boolean): Row {
  const { jws, result, source } = found;
  const valid = isPinned ? 'genuine' : 'consistent';
  const standing = result ? (result.valid ? valid : 'failed') : 'unchecked';
  const { time, issuer, what, amount, words } = result?.valid
    ? describe(createReceiptView(result.claims))
    : describeUnverified(jws);
  const verdict = result?.valid ? [result.ref, result.kid] : [result?.code, result?.message];
  const searched = [formatTime(time), issuer, what, amount, words, source, ...verdict]
    .join(' ')
    .toLowerCase();
  return { ...found, standing, time, issuer, what, amount, words: searched };
}
