import { detectEncoding, LIMITS } from '@peac/kernel';
import { type FoundReceipt, receiptsInHttpDump, receiptsInJson, startsHttpDump } from './containers.js';
import { LineReader } from './line-reader.js';

/** The longest line, JSON document or HTTP dump that is held in memory. NDJSON has no limit in all. */
const MAX_HELD_CHARACTERS = 64 * 1024 * 1024;

/** Takes text in any chunks. The first line of content tells a document from a list of lines. */
class Extractor {
  readonly #found: FoundReceipt[] = [];
  readonly #lines = new LineReader(this.#found);
  #partial = '';
  #afterCarriageReturn = false;
  #lineNumber = 0;
  #decided = false;
  #document: { firstLine: number; lines: string[]; size: number } | undefined;

  /** Returns the receipts that this chunk completed. */
  push(chunk: string): FoundReceipt[] {
    if (chunk === '') return [];
    const text = this.#afterCarriageReturn && chunk.startsWith('\n') ? chunk.slice(1) : chunk;
    this.#afterCarriageReturn = chunk.endsWith('\r');
    const lines = text.includes('\r') ? text.split(/\r\n?|\n/) : text.split('\n');
    if (this.#partial.length <= MAX_HELD_CHARACTERS) this.#partial += lines[0];
    for (let index = 1; index < lines.length; index++) {
      this.#pushLine(this.#partial);
      this.#partial = lines[index] as string;
    }
    return this.#found.splice(0);
  }

  end(): FoundReceipt[] {
    this.#pushLine(this.#partial);
    if (this.#document) {
      const { lines, firstLine } = this.#document;
      const isDump = startsHttpDump((lines[0] as string).trim());
      const receipts = isDump
        ? receiptsInHttpDump(lines, firstLine)
        : receiptsInJson(lines.join('\n'), firstLine);
      if (receipts) return receipts;
      this.#readDocumentAsLines();
    }
    this.#lines.flush();
    return this.#found;
  }

  #pushLine(raw: string): void {
    const number = ++this.#lineNumber;
    // What is left of an overlong line is still longer than any receipt, and is refused as that.
    const text = raw.length > MAX_HELD_CHARACTERS ? 'x'.repeat(LIMITS.receiptLength + 1) : raw.trim();
    if (!this.#decided && text !== '') {
      this.#decided = true;
      const spansLines = text.startsWith('[')
        ? !text.endsWith(']')
        : text.startsWith('{') && !text.endsWith('}');
      if (spansLines || startsHttpDump(text)) {
        this.#document = { firstLine: number, lines: [], size: 0 };
      }
    }
    if (!this.#document) {
      this.#lines.push(text, number);
      return;
    }
    this.#document.lines.push(text);
    this.#document.size += text.length + 1;
    if (this.#document.size > MAX_HELD_CHARACTERS) this.#readDocumentAsLines();
  }

  /** For what only began like a document, such as NDJSON whose first line is cut short. */
  #readDocumentAsLines(): void {
    const { lines = [], firstLine = 0 } = this.#document ?? {};
    this.#document = undefined;
    for (const [index, text] of lines.entries()) this.#lines.push(text, firstLine + index);
  }
}

// Not fatal: a receipt is ASCII, so a bad byte spoils only its own line, which then fails by number.
const decoderFor = (head: Uint8Array): InstanceType<typeof TextDecoder> =>
  new TextDecoder(detectEncoding(head));

/**
 * Finds the receipts in a file as people save them: one per line, quoted, wrapped, after `PEAC-Receipt:`, in a
 * `curl -i` dump, in JSON or NDJSON, in UTF-8 or UTF-16. It verifies nothing, and repairs no receipt.
 */
export function extractReceipts(input: string | Uint8Array): FoundReceipt[] {
  const extractor = new Extractor();
  return extractor
    .push(typeof input === 'string' ? input : decoderFor(input).decode(input))
    .concat(extractor.end());
}

/** `extractReceipts` for a stream of any length. It yields the receipts in batches, in order. */
export async function* streamReceipts(
  chunks: AsyncIterable<string | Uint8Array> | Iterable<string | Uint8Array>,
): AsyncGenerator<FoundReceipt[]> {
  const extractor = new Extractor();
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let head: Uint8Array = new Uint8Array();
  for await (const chunk of chunks) {
    let text = chunk;
    if (typeof text !== 'string' && !decoder) {
      head =
        head.length === 0
          ? text
          : new Uint8Array(await new Blob([head as BlobPart, text as BlobPart]).arrayBuffer());
      if (head.length < 4) continue;
      decoder = decoderFor(head);
      text = head;
    }
    const batch = extractor.push(
      typeof text === 'string' ? text : (decoder?.decode(text, { stream: true }) ?? ''),
    );
    if (batch.length > 0) yield batch;
  }
  const last = extractor
    .push(decoder ? decoder.decode() : decoderFor(head).decode(head))
    .concat(extractor.end());
  if (last.length > 0) yield last;
}
