import { type BundleResult, formatTotal, type Total, totalPayments } from '@peac/bundle';
import { sha256Ref } from '@peac/crypto';
import { createReceiptView, type VerifiedReceipt } from '@peac/protocol';
import { block, type Child, card, count, el, facts, formatTime, list, quiet } from './dom.js';
import type { Case } from './examine.js';

const validIn = (items: readonly { result?: { valid: boolean } }[]): VerifiedReceipt[] =>
  items.flatMap(({ result }) => (result?.valid ? [result as VerifiedReceipt] : []));

function describeTotal(total: Total): Child[] {
  const { issuer, env, payments } = total;
  return [
    el('b', { class: 'sum' }, formatTotal(total)),
    env === 'test' && el('span', { class: 'badge unchecked' }, 'Test, no real money'),
    el(
      'span',
      { class: 'quiet' },
      `${count(payments, 'payment')}, stated by ${issuer}${env === 'live' || env === 'test' ? '' : ` (${env ?? 'live or test not stated'})`}`,
    ),
  ];
}

export function renderTotals({ rows, isPinned }: Case): Child {
  const { totals, repeatedPayments, untotalledPayments } = totalPayments(validIn(rows));
  if (totals.length + untotalledPayments === 0) return undefined;
  return card(
    'totals',
    isPinned ? 'Paid' : 'Said to be paid (unconfirmed)',
    list(totals, describeTotal, 'plain'),
    quiet('Failed receipts are left out, and refunds are not subtracted.'),
    repeatedPayments > 0 &&
      quiet(`Not added again: ${count(repeatedPayments, 'receipt')} for a payment that is already counted.`),
    untotalledPayments > 0 &&
      quiet(
        `In no total: ${count(untotalledPayments, 'paid receipt')} with no amount, or past the limits of the totals.`,
      ),
  );
}

/** Which key signed in whose name. A key with no `iss` can sign in any name, so the reader must see the pairs. */
export function renderKeys({ rows, keys, isPinned }: Case, source: string | undefined): Child {
  const uses = new Map<string, { kid: string; issuer: string; receipts: number }>();
  for (const { kid, issuer } of validIn(rows)) {
    const name = JSON.stringify([kid, issuer]);
    uses.set(name, { kid, issuer, receipts: (uses.get(name)?.receipts ?? 0) + 1 });
  }
  if (uses.size === 0) return undefined;
  const publicKeys = (kid: string): string[] => [
    ...new Set(keys.keys.filter((key) => (key.kid ?? kid) === kid).map(({ x }) => `${x}`)),
  ];
  return card(
    'keys',
    'Whose keys this rests on',
    list(
      [...uses.values()],
      ({ kid, issuer, receipts }) => [
        el(
          'span',
          { class: `badge ${isPinned ? 'genuine' : 'consistent'}` },
          isPinned ? '✓ Trusted' : '? Self-asserted',
        ),
        ` ${issuer}`,
        el('span', { class: 'quiet' }, `Key “${kid}” signed ${count(receipts, 'receipt')} in this name.`),
        ...publicKeys(kid).map((x) => el('code', { class: 'quiet' }, x)),
      ],
      'plain',
    ),
    quiet(
      isPinned
        ? `These are among ${source}.`
        : 'These came inside the bundle. Nothing shows that they belong to those names.',
    ),
  );
}

export function renderPolicies({ bundles, rows }: Case): HTMLElement[] {
  const cards = bundles.flatMap(({ name, result }) =>
    (result.policies ?? []).map(({ path, text, digest }) => {
      const bound = validIn(result.receipts ?? []).filter(
        ({ claims }) => digest && createReceiptView(claims).policyDigest === digest,
      ).length;
      const standing =
        bound > 0
          ? `${count(bound, 'receipt')} ${bound === 1 ? 'names' : 'name'} exactly this policy.`
          : 'No valid receipt names this policy, so nothing shows that it applied.';
      return [
        el(
          'p',
          {},
          digest ? standing : 'This file cannot be read as a policy, so nothing shows that it applied.',
        ),
        block(text),
        quiet(`${path} in ${name}`),
      ];
    }),
  );
  if (rows.length === 0) return [];
  return [
    card(
      'policy',
      'Policy',
      ...(cards.length > 0
        ? cards.flat()
        : [quiet('The evidence holds no policy, so no receipt was compared with one.')]),
    ),
  ];
}

function describeSeal({ signer, report }: BundleResult): string {
  if (!signer)
    return report?.bundle_signature.present
      ? 'Its signature is not valid'
      : 'Not signed: anyone could have packed it';
  return signer.trust === 'pinned'
    ? `Signed with the trusted key “${signer.kid}”`
    : `Signed with the self-asserted key “${signer.kid}”: anyone could have packed it`;
}

export function renderBundles({ bundles }: Case): HTMLElement[] {
  return bundles.flatMap(({ name, result }, index) => {
    if (!result.report) return [];
    const files = Object.entries(result.files);
    const details = facts({
      File: name,
      Packing: describeSeal(result),
      'Checked as of': formatTime(result.now),
      'Dated by its maker': formatTime(Date.parse(result.manifest.created_at) / 1000),
      Dispute: typeof result.manifest.dispute_ref === 'string' && result.manifest.dispute_ref,
      'Other files':
        files.length > 0 &&
        list(
          files,
          ([file, bytes]) => [`${file} (${count(bytes.length, 'byte')})`, el('code', {}, sha256Ref(bytes))],
          'plain',
        ),
      'Report hash': el('code', {}, result.report.report_hash),
    });
    return [
      card(
        `bundle-${index}`,
        'Bundle',
        details,
        ...result.warnings.map(({ message }) => quiet(`Note: ${message}`)),
      ),
    ];
  });
}
