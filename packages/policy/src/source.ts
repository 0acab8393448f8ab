import { decodeText, PeacError, quote, toPointer } from '@peac/kernel';
import { isAlias, isMap, isScalar, isSeq, Lexer, LineCounter, type Node, parseDocument } from 'yaml';

export const POLICY_LIMITS = Object.freeze({
  bytes: 262_144,
  depth: 8,
  listItems: 1_000,
  stringLength: 65_536,
  aliases: 100,
  values: 50_000,
});

export interface Place {
  readonly line?: number;
  readonly column?: number;
  readonly pointer?: string;
}

/** A fault in a policy. `line` and `column` count from 1, and are absent when the policy was not text. */
export class PolicyError extends PeacError {
  readonly line: number | undefined;
  readonly column: number | undefined;

  constructor(message: string, place: Place = {}, code: PeacError['code'] = 'E_INVALID_POLICY') {
    super(code, place.line ? `Line ${place.line}, column ${place.column}: ${message}` : message, place);
    this.line = place.line;
    this.column = place.column;
  }
}

/** A policy's data, and where each member stood in its text. */
export interface Source {
  readonly value: unknown;
  placeOf(path: readonly PropertyKey[]): Place;
}

type Locate = (offset?: number) => Place;

function toText(input: string | Uint8Array): string {
  const size =
    typeof input === 'string' && input.length <= POLICY_LIMITS.bytes
      ? new TextEncoder().encode(input).length
      : input.length;
  if (size > POLICY_LIMITS.bytes)
    throw new PolicyError(`A policy may have ${POLICY_LIMITS.bytes} bytes, and this has more.`);
  const text = decodeText(input).replace(/\r\n?/g, '\n');
  if (/^\s*<(?!<)/.test(text)) {
    throw new PolicyError(
      'This is a web page, not a policy. A server may be sending one page for every path.',
      {},
      'E_POLICY_IS_HTML',
    );
  }
  return text;
}

/** The parser recurses, and takes seconds to give up on deep brackets. The lexer does not. */
function checkBrackets(text: string): void {
  let depth = 0;
  for (const token of new Lexer().lex(text)) {
    if (token === '[' || token === '{') depth++;
    else if (token === ']' || token === '}') depth = Math.max(0, depth - 1);
    if (depth > POLICY_LIMITS.depth)
      throw new PolicyError(`A policy may nest ${POLICY_LIMITS.depth} levels deep.`);
  }
}

/** Turns the syntax tree into JSON, within the limits. The library's own conversion counts only aliases. */
function toSource(root: unknown, locate: Locate): Source {
  const offsets = new Map<string, number | undefined>();
  const anchors = new Map<string, { node: Node; used: boolean }>();
  let values = 0;
  let aliases = 0;

  function convert(node: Node | null, path: PropertyKey[], aliased: boolean): unknown {
    const refuse = (message: string, at: unknown = node): never => {
      throw new PolicyError(message, {
        ...locate((at as Node | null)?.range?.[0]),
        pointer: toPointer(path),
      });
    };
    if (++values > POLICY_LIMITS.values) refuse(`A policy may have ${POLICY_LIMITS.values} values.`);
    if (path.length > POLICY_LIMITS.depth) refuse(`A policy may nest ${POLICY_LIMITS.depth} levels deep.`);
    if (isAlias(node)) {
      const anchor =
        anchors.get(node.source) ??
        refuse(`*${node.source} names no anchor. Put text that opens with * in quotes.`);
      if (++aliases > POLICY_LIMITS.aliases) refuse(`A policy may use ${POLICY_LIMITS.aliases} aliases.`);
      anchor.used = true;
      return convert(anchor.node, path, true);
    }
    if (node?.tag) refuse('YAML tags are not allowed. Put text that opens with ! in quotes.');
    if (node?.anchor && !aliased) anchors.set(node.anchor, { node, used: false });
    const child = (value: unknown, step: PropertyKey, at: unknown): unknown => {
      offsets.set(toPointer([...path, step]), (at as Node | null)?.range?.[0]);
      return convert(value as Node | null, [...path, step], aliased);
    };
    if (isSeq(node)) {
      if (node.items.length > POLICY_LIMITS.listItems)
        refuse(`A list may have ${POLICY_LIMITS.listItems} items.`);
      return node.items.map((item, index) => child(item, index, item));
    }
    if (isMap(node)) {
      const members = new Map<string, unknown>();
      for (const { key, value } of node.items) {
        const name = isScalar(key) ? String(key.value) : refuse('A key must be plain text.', key);
        if (name === '<<') refuse('YAML merge keys are not allowed.', key);
        if (members.has(name)) refuse(`${quote(name)} is given twice. Keep one.`, key);
        members.set(name, child(value, name, key));
      }
      return Object.fromEntries(members);
    }
    const value = isScalar(node) ? node.value : null;
    if (typeof value === 'number' && !Number.isFinite(value)) refuse('A number must be finite.');
    if (typeof value === 'string' && value.length > POLICY_LIMITS.stringLength)
      refuse(`A text may have ${POLICY_LIMITS.stringLength} characters.`);
    return value;
  }

  const value = convert(root as Node | null, [], false);
  // An anchor that nothing uses is most often text that opens with &, which YAML would drop unseen.
  for (const [name, { node, used }] of anchors) {
    if (!used)
      throw new PolicyError(
        `No alias uses the anchor &${name}. Put text that opens with & in quotes.`,
        locate(node.range?.[0]),
      );
  }
  const offsetOf = (path: readonly PropertyKey[]): number =>
    offsets.get(toPointer(path)) ?? (path.length > 0 ? offsetOf(path.slice(0, -1)) : 0);
  return { value, placeOf: (path) => ({ ...locate(offsetOf(path)), pointer: toPointer(path) }) };
}

const PLAINER: Record<string, string> = {
  MULTIPLE_DOCS: 'A policy is one YAML document; remove the second ---',
  RESOURCE_EXHAUSTION: `A policy may nest ${POLICY_LIMITS.depth} levels deep`,
};

/** What text copied from a page or a chat may leave on the line at fault. The parser's own message would not name it. */
const PASTED: readonly (readonly [RegExp, string])[] = [
  [/^```/, 'This line is a Markdown code fence. Remove it, and the one that closes it.'],
  [/(?<=^[ \w-]{0,80}:?)\u00a0/, 'This is a no-break space. Replace it with an ordinary one.'],
];

/** Reads YAML, or JSON, which is YAML too and so gets lines and columns as well. */
export function readSource(input: string | Uint8Array): Source {
  const text = toText(input);
  checkBrackets(text);
  const lineCounter = new LineCounter();
  const locate: Locate = (offset = 0) => {
    const { line, col } = lineCounter.linePos(offset);
    return { line: Math.max(line, 1), column: Math.max(col, 1) };
  };
  // Repeated keys are found in `toSource`: the library's own search is quadratic.
  const { contents, errors } = parseDocument(text, {
    lineCounter,
    prettyErrors: false,
    uniqueKeys: false,
    schema: 'core',
  });
  const [error] = errors;
  if (!error) return toSource(contents, locate);
  const [at] = error.pos;
  const lineStart = lineCounter.lineStarts.findLast((start) => start <= at) ?? 0;
  for (const [pattern, advice] of PASTED) {
    const offset = text.slice(lineStart).search(pattern);
    if (offset >= 0) throw new PolicyError(advice, locate(lineStart + offset));
  }
  throw new PolicyError(`${PLAINER[error.code] ?? error.message.slice(0, 200)}.`, locate(at));
}
