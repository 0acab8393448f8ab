import { LIMITS } from '@peac/kernel';
import { type FoundReceipt, receiptsInJson } from './containers.js';

/** Three parts, the last as long as an Ed25519 signature. */
function isWhole(text: string): boolean {
  const dot = text.length - 87;
  const first = text.indexOf('.');
  return first > 0 && first < dot && text.indexOf('.', first + 1) === dot && !text.includes('.', dot + 1);
}

const RECEIPT_CHARACTERS = /^[\w.-]+$/;
const QUOTES = `"'\`“”‘’`;

/** A line less what people and tools put around a receipt: a header name, quotes, a comma, a wrap mark. */
function bare(line: string): string {
  const text = line.replace(/^[<>\s]*/, '').replace(/^["']?peac-receipt["']?\s*[:=]\s*/i, '');
  let start = 0;
  let end = text.length;
  while (start < end && QUOTES.includes(text.charAt(start))) start++;
  while (end > start && `${QUOTES},;\\ \t`.includes(text.charAt(end - 1))) end--;
  // Pasting wrapped text into one line turns the wraps into spaces.
  const joined = text.slice(start, end).replace(/[\s\u200b]+/g, '');
  return isWhole(joined) ? joined : text.slice(start, end);
}

/** Reads one receipt per line, and joins the lines of one that was wrapped. No line of content is dropped. */
export class LineReader {
  readonly #found: FoundReceipt[];
  /** Lines that may be the pieces of a wrapped receipt. */
  #pieces: FoundReceipt[] = [];
  #length = 0;
  #dots = 0;

  constructor(found: FoundReceipt[]) {
    this.#found = found;
  }

  push(text: string, line: number): void {
    if (text.startsWith('eyJ') && isWhole(text) && !text.includes(' ')) this.#emit([{ line, jws: text }]);
    else if (text === '' || /^(?:```|~~~)\w*$/.test(text)) this.flush();
    else if (/^[[{]/.test(text)) this.#emit(receiptsInJson(text, line) ?? [{ line, jws: text }]);
    else this.#pushPiece({ line, jws: bare(text) }, text);
  }

  /** Pieces that never made a receipt are reported one by one, so that each bad line keeps its number. */
  flush(): void {
    if (this.#pieces.length === 0) return;
    for (const piece of this.#pieces) this.#found.push(piece);
    this.#reset();
  }

  #emit(receipts: FoundReceipt[]): void {
    this.flush();
    for (const receipt of receipts) this.#found.push(receipt);
  }

  #reset(): void {
    this.#pieces = [];
    this.#length = 0;
    this.#dots = 0;
  }

  #pushPiece(piece: FoundReceipt, original: string): void {
    const { jws } = piece;
    // A header name alone on its line: the receipt follows.
    if (jws === '' && /peac-receipt/i.test(original)) return;
    const opens = jws.startsWith('ey');
    if (!RECEIPT_CHARACTERS.test(jws) || (opens ? isWhole(jws) : this.#pieces.length === 0)) {
      this.#emit([piece]);
      return;
    }
    const dots = jws.split('.').length - 1;
    if (this.#dots + dots > 2 || this.#length > LIMITS.receiptLength) this.flush();
    this.#pieces.push(piece);
    this.#length += jws.length;
    this.#dots += dots;
    const tail =
      this.#dots === 2
        ? this.#pieces
            .slice(-87)
            .map((each) => each.jws)
            .join('')
        : '';
    if (tail.length - tail.lastIndexOf('.') !== 87 || !tail.includes('.')) return;
    this.#found.push({
      line: (this.#pieces[0] as FoundReceipt).line,
      jws: this.#pieces.map((each) => each.jws).join(''),
    });
    this.#reset();
  }
}
