// What is hashed. The SDKs reorder members and add some of their own, so only these reach both sides unchanged.
import { type JsonObject, printable } from '@peac/kernel';
import { jsonPayload } from '@peac/protocol';
import type { ToolCall } from './meta.js';

export const inputOf = ({ name, arguments: given }: ToolCall): string =>
  jsonPayload({ name, arguments: given ?? {} });

export const outputOf = ({ content, structuredContent, isError }: JsonObject): string =>
  jsonPayload({ content: content ?? [], structuredContent, isError: isError ?? false });

/** The extension of the interaction that has the digest of the output as `trimmed` leaves it. */
export const TRIMMED_OUTPUT_KEY = 'sdk.peac/trimmed-output';

/** A name that a receipt can hold. The digest of the input binds the real one. */
export function toolNameOf({ name }: ToolCall): string {
  if (typeof name !== 'string' || name === '') return '(unnamed)';
  if (/^[ -~]{1,128}$/.test(name)) return name;
  return printable(name.slice(0, 128))
    .slice(0, 256)
    .replace(/[\p{Cs}\p{Noncharacter_Code_Point}]/gu, '?');
}

export const errorCodeOf = (code: unknown): string =>
  `jsonrpc_${Number.isSafeInteger(code) ? code : 'error'}`;
