import type { BulkResult } from '@peac/bundle/bulk';
import { printable } from '@peac/kernel';
import { createReceiptView, currencyExponent, formatAmount, type PaymentView } from '@peac/schema';
import { formatTime } from './output.js';

const COLUMNS = [
  'line',
  'valid',
  'code',
  'message',
  'issuer',
  'id',
  'issued_at',
  'kid',
  'wire',
  'payment_status',
  'amount',
  'currency',
  'amount_minor',
  'env',
  'rail',
  'reference',
  'repeats_payment',
  'ref',
] as const;

type Row = Partial<Record<(typeof COLUMNS)[number], string | number | boolean>>;

/** The byte-order mark makes Excel read UTF-8. */
export const CSV_HEADER = `\uFEFF${COLUMNS.join(',')}\r\n`;

// A spreadsheet runs a cell that starts with one of these signs, and in many locales a semicolon starts a cell.
const FORMULA = /(^|;)(?=[\s"]*[=+\-@＝＋－＠])/g;

/** RFC 4180, with control characters spelt out and formulas made into text. */
function toCell(value: Row[keyof Row] = ''): string {
  const text = printable(String(value)).replace(FORMULA, "$1'");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** `amount` is in whole units, and empty when the number of decimals is not known. */
function amountOf({ amount, currency, amountAtomic, asset, decimals }: PaymentView): Row {
  const [minor, unit, exponent] =
    amount === undefined
      ? [amountAtomic, asset, decimals]
      : [amount, currency, currencyExponent(currency ?? '')];
  const whole =
    minor === undefined || exponent === undefined ? undefined : formatAmount(minor, '', exponent).trim();
  return { amount: whole, currency: unit, amount_minor: minor };
}

function rowOf({ line, result, repeatsPayment }: BulkResult): Row {
  if (!result.valid) return { line, valid: false, code: result.code, message: result.message };
  const { issuer, id, issuedAt, kid, wire, ref } = result;
  const { payment } = createReceiptView(result.claims);
  const row = { line, valid: true, issuer, id, issued_at: formatTime(issuedAt), kid, wire, ref };
  if (!payment) return row;
  const { status, env, rail, reference } = payment;
  return {
    ...row,
    ...amountOf(payment),
    payment_status: status,
    env,
    rail,
    reference,
    repeats_payment: repeatsPayment,
  };
}

export function toCsvRow(result: BulkResult): string {
  const row = rowOf(result);
  return `${COLUMNS.map((column) => toCell(row[column])).join(',')}\r\n`;
}
