import { PeacError, quote, toPointer } from '@peac/kernel';
import { describeSyntaxError, position } from './json-syntax.js';

export interface JsonOptions {
  /** Also enforce RFC 7493: no lone surrogates or noncharacters, and no number beyond 2^53 - 1. */
  ijson?: boolean;
}

const utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
const NOT_IJSON_TEXT = /[\p{Cs}\p{Noncharacter_Code_Point}]/u;
const SUSPECT_TEXT = /[\ud800-\uffff]/;
const VALID_ESCAPE = /["\\/bfnrt]|u[\da-fA-F]{4}/y;
const NUMBER = /[\d.eE+-]+/y;

/** An open object or array: its member names so far, and the name or index being read. */
interface Frame {
  readonly names: Set<string> | undefined;
  step: string | number;
}

const maySpoilText = (text: string): boolean => SUSPECT_TEXT.test(text) || text.includes('\\u');
const pointerOf = (frames: Frame[]): string => toPointer(frames.map((frame) => frame.step));

/** The index of the quote that closes the string opened at `start`. */
function endOfString(text: string, start: number): number {
  for (let at = start + 1; at < text.length; at++) {
    const char = text.charCodeAt(at);
    if (char === 0x22) return at;
    if (char !== 0x5c) continue;
    VALID_ESCAPE.lastIndex = ++at;
    if (!VALID_ESCAPE.test(text)) {
      throw new PeacError(
        'E_IJSON_INVALID_STRING',
        `The JSON has a bad escape at ${position(text, at - 1)}.`,
      );
    }
  }
  throw new PeacError('E_IJSON_INVALID_STRING', `The JSON string at ${position(text, start)} never ends.`);
}

function exceedsSafeRange(token: string): boolean {
  const magnitude = Math.abs(Number(token));
  if (magnitude !== Number.MAX_SAFE_INTEGER) return magnitude > Number.MAX_SAFE_INTEGER;
  // 9007199254740991.1 rounds down to the limit, so there the digits decide.
  return /^90071992547409910*[1-9]/.test(token.replace(/e.*/i, '').replace('.', '').replace(/^0+/, ''));
}

/** Finds what JSON.parse lets through or misnames. Other syntax is left to JSON.parse. */
function scan(text: string, ijson: boolean): void {
  const frames: Frame[] = [];
  const checkText = ijson && maySpoilText(text);
  let top: Frame | undefined;
  let expectName = false;
  for (let at = 0; at < text.length; at++) {
    const char = text.charCodeAt(at);
    if (char === 0x22) {
      const start = at;
      at = endOfString(text, start);
      if (!expectName && !checkText) continue;
      const raw = text.slice(start + 1, at);
      const value = raw.includes('\\') ? (parseNative(text, start, at + 1) as string) : raw;
      if (expectName && top?.names) {
        top.step = value;
        if (top.names.size === top.names.add(value).size) {
          throw new PeacError(
            'E_IJSON_DUPLICATE_MEMBER_NAME',
            `The JSON member ${quote(value)} is repeated at ${position(text, start)}. Readers would disagree on its value.`,
            { pointer: pointerOf(frames) },
          );
        }
      }
      if (checkText && NOT_IJSON_TEXT.test(value)) {
        throw new PeacError(
          'E_IJSON_INVALID_STRING',
          'A JSON string holds a lone surrogate or a noncharacter.',
          {
            pointer: pointerOf(frames),
          },
        );
      }
      expectName = false;
    } else if (char === 0x2c) {
      if (top?.names) expectName = true;
      else if (top) top.step = (top.step as number) + 1;
    } else if (char === 0x7b || char === 0x5b) {
      expectName = char === 0x7b;
      top = { names: expectName ? new Set() : undefined, step: 0 };
      frames.push(top);
    } else if (char === 0x7d || char === 0x5d) {
      frames.pop();
      top = frames.at(-1);
      expectName = false;
    } else if (ijson && char >= 0x30 && char <= 0x39) {
      NUMBER.lastIndex = at;
      NUMBER.test(text);
      if (exceedsSafeRange(text.slice(at, NUMBER.lastIndex))) {
        throw new PeacError(
          'E_IJSON_NUMBER_OUT_OF_RANGE',
          'A JSON number is beyond 2^53 - 1. Write it as a string.',
          {
            pointer: pointerOf(frames),
          },
        );
      }
      at = NUMBER.lastIndex - 1;
    }
  }
}

function parseNative(text: string, start: number, end: number): unknown {
  try {
    return JSON.parse(text.slice(start, end));
  } catch (error) {
    throw new PeacError('E_INVALID_FORMAT', describeSyntaxError(text, start, error as Error));
  }
}

// The scan is needed only when these two counts differ. The first is never below the number of members
// in the text, and the second is below it exactly when a name is repeated. So if they agree, none is.

/** The colons that follow a quote or white space, within strings too. */
function countNameEnds(text: string): number {
  let count = 0;
  for (let at = text.indexOf(':'); at >= 0; at = text.indexOf(':', at + 1)) {
    if (text.charCodeAt(at - 1) <= 0x22) count++;
  }
  return count;
}

/** The members at every depth. NaN for what the scan must judge: a very large number, or deep nesting. */
function countMembers(value: unknown, ijson: boolean, depth: number): number {
  if (typeof value === 'number') return ijson && Math.abs(value) >= Number.MAX_SAFE_INTEGER ? Number.NaN : 0;
  if (typeof value !== 'object' || value === null) return 0;
  if (depth > 64) return Number.NaN;
  const items = Array.isArray(value) ? value : Object.values(value);
  let count = items === value ? 0 : items.length;
  for (const item of items) if (typeof item !== 'string') count += countMembers(item, ijson, depth + 1);
  return count;
}

/** `JSON.parse`, but a repeated member name is refused, bytes must be UTF-8, and errors are coded. */
export function parseJson(input: string | Uint8Array, options: JsonOptions = {}): unknown {
  let text: string;
  try {
    text = typeof input === 'string' ? input : utf8.decode(input);
  } catch {
    throw new PeacError('E_IJSON_INVALID_STRING', 'The JSON is not valid UTF-8.');
  }
  const ijson = options.ijson === true;
  let value: unknown;
  try {
    value = parseNative(text, 0, text.length);
  } catch (error) {
    scan(text, ijson);
    throw error;
  }
  if (countMembers(value, ijson, 0) !== countNameEnds(text) || (ijson && maySpoilText(text)))
    scan(text, ijson);
  return value;
}
