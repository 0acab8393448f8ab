import { parseJson } from '@peac/crypto';
import { isObject } from '@peac/kernel';

/** A receipt as found in a file. What stands where a receipt should is returned too, to fail verification. */
export interface FoundReceipt {
  /** The line on which it starts, from 1. */
  readonly line: number;
  readonly jws: string;
}

/** The members that hold receipts in the JSON that this project, the reference and HTTP write. First wins. */
const HOLDERS = [
  'jws',
  'receipt_jws',
  'org.peacprotocol/receipt_jws',
  'org.peacprotocol/receipt',
  'peac_receipts',
  'peac_receipt',
  'receipts',
  'receipt',
  'PEAC-Receipt',
  'peac-receipt',
  '_meta',
  'result',
];

const NO_RECEIPT = '(JSON that holds no receipt)';

function within(value: unknown, depth: number): string[] {
  if (typeof value === 'string') return [value];
  if (depth > 8) return [NO_RECEIPT];
  if (Array.isArray(value)) return value.flatMap((item) => within(item, depth + 1));
  const holder = isObject(value) ? HOLDERS.find((name) => value[name] !== undefined) : undefined;
  return holder ? within((value as Record<string, unknown>)[holder], depth + 1) : [NO_RECEIPT];
}

/** The receipts in JSON text that starts on `firstLine`, or undefined if it is not JSON. */
export function receiptsInJson(text: string, firstLine: number): FoundReceipt[] | undefined {
  let value: unknown;
  try {
    value = parseJson(text);
  } catch {
    return undefined;
  }
  let line = firstLine;
  let offset = 0;
  let inOrder = true;
  return within(value, 0).map((jws) => {
    // After one miss the search stops, or a long list of oddly escaped items would take quadratic time.
    const at = inOrder && jws !== NO_RECEIPT ? text.indexOf(jws, offset) : offset;
    inOrder &&= at >= 0;
    for (; offset < at; offset++) if (text.charCodeAt(offset) === 0x0a) line++;
    return { line, jws };
  });
}

const STATUS_LINE = /^(?:< )?HTTP\/[\d.]+ \d{3}/;
export const startsHttpDump = (line: string): boolean =>
  STATUS_LINE.test(line) || /^\* +(?:Trying|Host|Connected|processing)/.test(line);

/** The receipts in the output of `curl -i`, `-I` or `-v`: those in headers, else those in a JSON body. */
export function receiptsInHttpDump(lines: string[], firstLine: number): FoundReceipt[] {
  const found: FoundReceipt[] = [];
  let inHeaders = false;
  let index = 0;
  for (; index < lines.length; index++) {
    const line = (lines[index] as string).trim();
    if (STATUS_LINE.test(line)) inHeaders = true;
    else if (line === '' || line === '<') inHeaders = false;
    // Past the headers lies the body, where a line that looks like a header is only content.
    else if (!inHeaders && !/^(?:[*>]|[{}] \[\d+ bytes data\])/.test(line)) break;
    let value = inHeaders ? /^(?:< )?peac-receipt:(.*)/i.exec(line)?.[1]?.trim() : undefined;
    if (value === undefined) continue;
    const start = index;
    // A header has a colon and a wrapped receipt has none.
    while (/^\s*[\w.-]+\s*$/.test(lines[index + 1] ?? '')) value += (lines[++index] as string).trim();
    found.push({ line: firstLine + start, jws: value });
  }
  if (found.length > 0) return found;
  return (receiptsInJson(lines.slice(index).join('\n'), firstLine + index) ?? []).filter(
    ({ jws }) => jws !== NO_RECEIPT,
  );
}
