import { formatTotal, type Total, type Totals } from '@peac/bundle/bulk';

function describe(total: Total): string {
  const { issuer, env, payments } = total;
  const setting = env === 'test' ? 'TEST mode, no real money' : (env ?? 'live or test not stated');
  return `  ${issuer}  ${formatTotal(total)} in ${payments} payment${payments === 1 ? '' : 's'} (${setting})`;
}

/** The sums of the valid receipts, for a person. No lines when none shows a payment. */
export function describeTotals({ totals, repeatedPayments, untotalledPayments }: Totals): string[] {
  const lines = totals.length > 0 ? ['Paid, before any refunds:', ...totals.map(describe)] : [];
  if (repeatedPayments > 0)
    lines.push(`Receipts that repeat a payment, which is counted once: ${repeatedPayments}.`);
  if (untotalledPayments > 0)
    lines.push(
      `Paid receipts in no total, with no amount or past the limits of the totals: ${untotalledPayments}.`,
    );
  return lines;
}
