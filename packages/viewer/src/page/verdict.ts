import type { VerifyStep } from '@peac/protocol';
import { type Child, count, el, list } from './dom.js';
import type { Case } from './examine.js';
import type { Row, Standing } from './rows.js';

const MARKS: Record<Standing, string> = { genuine: '✓', consistent: '?', failed: '✕', unchecked: '–' };

export function banner(standing: Standing, headline: string, ...details: Child[]): HTMLElement {
  return el(
    'section',
    { class: `verdict ${standing}` },
    el('span', { class: 'mark', 'aria-hidden': 'true' }, MARKS[standing]),
    el(
      'div',
      {},
      el('h2', {}, headline),
      ...details.map((detail) => (typeof detail === 'string' ? el('p', {}, detail) : detail)),
    ),
  );
}

const GET_KEYS = 'Get the public keys from the issuer yourself, and add them under “Keys that you trust”.';
const OWN_KEYS =
  'The only keys used are those inside the bundle. They are self-asserted: anyone can make keys and sign in any name.';

const FAULTS: Partial<Record<VerifyStep, string>> = {
  key: 'Signed with a key that is unknown, missing or revoked',
  signature: 'Changed after signing, or signed with another key',
  time: 'Expired, or dated in the future',
  policy: 'Issued under another policy than the one in the bundle',
};

function faultsOf(rows: readonly Row[]): string[] {
  const counts = new Map<string, number>();
  for (const { result } of rows) {
    if (result?.valid !== false) continue;
    const fault = (result.step && FAULTS[result.step]) ?? 'Damaged, or not written as a receipt must be';
    counts.set(fault, (counts.get(fault) ?? 0) + 1);
  }
  return [...counts].map(([fault, times]) => `${fault}: ${count(times, 'receipt')}.`);
}

/** `keySource` says where the trusted keys came from. `doubts` are faults in how the receipts fit together. */
export function renderVerdict(
  { rows, problems, isPinned }: Case,
  keySource: string,
  doubts: readonly string[],
): HTMLElement {
  const having = (standing: Standing): number => rows.filter((row) => row.standing === standing).length;
  const [failed, unchecked] = [having('failed'), having('unchecked')];
  const all = rows.length === 1 ? 'The receipt is' : `All ${count(rows.length, 'receipt')} are`;
  const basis = isPinned ? `This rests on ${keySource}.` : OWN_KEYS;
  const reasons = [...faultsOf(rows), ...problems, ...doubts];
  if (reasons.length > 0) {
    const headline =
      failed > 0
        ? `Not valid: ${failed.toLocaleString('en')} of ${count(rows.length, 'receipt')} failed`
        : 'Not valid: the evidence is altered, incomplete or unreadable';
    return banner(
      'failed',
      headline,
      list(reasons, (reason) => [reason]),
      rows.length > unchecked && basis,
    );
  }
  if (unchecked > 0)
    return banner(
      'unchecked',
      `Not checked: there are no keys for ${count(unchecked, 'receipt')}`,
      `Until they are checked, anyone could have written them. ${GET_KEYS}`,
    );
  if (!isPinned)
    return banner('consistent', 'Unconfirmed: consistent, but the signer is unknown', basis, GET_KEYS);
  return banner('genuine', `${all} genuine`, `Signed with a trusted key, and unchanged since. ${basis}`);
}
