export function position(text: string, offset: number): string {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return `line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`;
}

/** What people leave in JSON files. The patterns are tried on the text with its strings blanked out. */
const MISTAKES: [pattern: RegExp, name: string][] = [
  [/```/, 'a Markdown code fence'],
  [/</, 'HTML or XML'],
  [/\/[/*]|#/, 'a comment'],
  [/['‘’“”]/, 'a single or curly quote'],
  [/NaN|Infinity|undefined|None|True|False/, 'a value that JSON does not have'],
  [/,\s*[\]}]/, 'a comma with nothing after it'],
  [/[^\t\n\r -~]/, 'a character that is not plain ASCII, outside a string'],
];
const EXAMINED_CHARACTERS = 65_536;

/** Names the fault in text that `JSON.parse` refused from `start` on. It never quotes the text, which may be a key. */
export function describeSyntaxError(text: string, start: number, error: Error): string {
  if (text.trim() === '') return 'The text is empty, and JSON was expected.';
  const blanked = text
    .slice(0, EXAMINED_CHARACTERS)
    .replace(/"(?:[^"\\]|\\[\s\S]?)*"?/g, ({ length }) => '0'.repeat(length));
  const [mistake] = MISTAKES.map(([pattern, name]) => ({ at: blanked.search(pattern), name }))
    .filter(({ at }) => at >= 0)
    .sort((a, b) => a.at - b.at);
  const offset = start + Number(/at position (\d+)/.exec(error.message)?.[1]);
  if (mistake && !(offset < mistake.at))
    return `The text is not valid JSON: ${position(text, mistake.at)} has ${mistake.name}.`;
  const where = Number.isNaN(offset) ? '' : ` at ${position(text, offset)}`;
  return `The text is not valid JSON${where}. It may be cut short, or lack a comma, a quote or a bracket.`;
}
