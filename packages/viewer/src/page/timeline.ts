import { card, count, el } from './dom.js';
import { renderRow } from './receipt.js';
import type { Row } from './rows.js';

// Only a page of rows is ever in the document, which keeps it quick at any size and usable by keyboard.
const PAGE = 25;
const PRINTED = 1_000;

const FILTERS: Record<string, (row: Row) => boolean> = {
  'All receipts': () => true,
  'Failed only': ({ standing }) => standing === 'failed',
  'With an amount': ({ amount }) => amount !== '',
};

export interface Timeline {
  readonly element: HTMLElement;
  /** Narrows the timeline to one receipt, and opens it. */
  reveal(ref: string): void;
}

export function renderTimeline(rows: readonly Row[]): Timeline {
  const search = el('input', {
    type: 'search',
    'aria-label': 'Search the receipts',
    placeholder: 'Search by issuer, amount, date, reference…',
  });
  const filter = el(
    'select',
    { 'aria-label': 'Show' },
    ...Object.keys(FILTERS).map((name) => el('option', {}, name)),
  );
  const body = el('div', { class: 'rows' });
  const position = el('p', { class: 'quiet', role: 'status' });
  const [earlier, later] = ['Earlier', 'Later'].map((label) => el('button', { type: 'button' }, label)) as [
    HTMLButtonElement,
    HTMLButtonElement,
  ];
  let matches = rows;
  let start = 0;

  function draw(from = start, size = PAGE): void {
    const shown = matches.slice(from, from + size);
    body.replaceChildren(...shown.map(renderRow));
    const range = `${(from + 1).toLocaleString('en')} to ${(from + shown.length).toLocaleString('en')} of ${count(matches.length, 'receipt')}`;
    const narrowed =
      matches.length < rows.length ? ` matching, out of ${rows.length.toLocaleString('en')}` : '';
    position.textContent = shown.length > 0 ? range + narrowed : 'No receipt matches.';
    // Not `disabled`, which would drop the keyboard's focus at the last page.
    earlier.setAttribute('aria-disabled', String(from === 0));
    later.setAttribute('aria-disabled', String(from + size >= matches.length));
    earlier.hidden = later.hidden = matches.length <= PAGE;
  }

  function narrow(): void {
    const terms = search.value.toLowerCase().split(/\s+/);
    const admits = FILTERS[filter.value] as (row: Row) => boolean;
    matches = rows.filter((row) => admits(row) && terms.every((term) => row.words.includes(term)));
    start = 0;
    draw();
  }

  function turn(by: number): void {
    if (start + by < 0 || start + by >= matches.length) return;
    start += by;
    draw();
  }

  search.oninput = filter.onchange = narrow;
  earlier.onclick = () => turn(-PAGE);
  later.onclick = () => turn(PAGE);
  // With one page there is nothing to add, and the receipts that the reader opened stay open on paper.
  window.onbeforeprint = () => matches.length > PAGE && draw(0, PRINTED);
  window.onafterprint = () => matches.length > PAGE && draw();
  draw();
  return {
    element: card(
      'timeline',
      'Timeline',
      el('div', { class: 'controls' }, search, filter),
      body,
      el('div', { class: 'pager' }, position, earlier, later),
    ),
    reveal(ref) {
      search.value = ref;
      filter.selectedIndex = 0;
      narrow();
      body.querySelector('details')?.setAttribute('open', '');
      body.querySelector('summary')?.focus();
    },
  };
}
