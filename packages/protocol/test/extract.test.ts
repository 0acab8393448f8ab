import { extractReceipts, generateKey, issue, streamReceipts } from '@peac/protocol';
import fc from 'fast-check';
import { expect, test } from 'vitest';

const signingKey = await generateKey({ kid: 'k1' });
const [a, b] = await Promise.all(
  ['a', 'b'].map(async (sub) => (await issue({ iss: 'https://a.example', sub, signingKey })).jws),
);
const found = (input) => extractReceipts(input).map(({ jws }) => jws);
const wrap = (text, width, joint = '\n') => text.match(new RegExp(`.{1,${width}}`, 'g')).join(joint);

test.each([
  ['a final line end', `${a}\r\n\r\n`],
  ['a byte-order mark', Buffer.from(`\ufeff${a}`)],
  ['UTF-16', Buffer.from(`\ufeff${a}\r\n`, 'utf16le')],
  ['quotes', `"${a}"`],
  ['curly quotes', `“${a}”`],
  ['line wraps', wrap(a, 76, '\r\n')],
  ['a quoted email', `> ${wrap(a, 60, '\n> ')}`],
  ['a Markdown fence', `\`\`\`text\n${a}\n\`\`\``],
  ['the header name', `peac-receipt: ${a}`],
  [
    'curl -i, with a look-alike in the body',
    `HTTP/1.1 100 Continue\r\n\r\nHTTP/2 200\r\nPEAC-Receipt: ${a}\r\n\r\nPEAC-Receipt: ${b}`,
  ],
  [
    'curl -v',
    `*   Trying 192.0.2.1\n> GET / HTTP/1.1\n> PEAC-Receipt: ${b}\n>\n< HTTP/1.1 200 OK\n< PEAC-Receipt: ${a}\n<\n{}`,
  ],
  ['a response body', `HTTP/1.1 200 OK\n\n${JSON.stringify({ data: 1, peac_receipt: a })}`],
  ['an MCP result', JSON.stringify({ result: { _meta: { 'org.peacprotocol/receipt': a } } }, null, 2)],
])('one receipt saved with %s', (_, saved) => expect(found(saved)).toEqual([a]));

test.each([
  ['lines', `${a}\r${b}`],
  ['a JSON array', JSON.stringify([a, b], null, 2)],
  ['NDJSON', `${JSON.stringify({ jws: a })}\n${JSON.stringify(b)}\n`],
])('two receipts saved as %s', (_, saved) => expect(found(saved)).toEqual([a, b]));

test('wraps at any width are joined', () => {
  for (let width = 4; width < a.length; width++)
    expect(found(`${wrap(a, width)}\n${wrap(b, width)}`), `${width}`).toEqual([a, b]);
});

test('no receipt is repaired, and a bad line keeps its number', () => {
  const lines = ['{"jws":', `${a}==`, a.slice(0, -9), '', b];
  expect(extractReceipts(lines.join('\n'))).toEqual(
    lines.map((jws, index) => ({ line: index + 1, jws })).filter(({ jws }) => jws),
  );
});

test('a stream gives the same receipts wherever it is cut', async () => {
  const bytes = Buffer.from(`\ufeff${a}\r\njunk é\r\n${wrap(b, 50, '\r\n')}`, 'utf16le');
  const property = fc.asyncProperty(
    fc.array(fc.nat(bytes.length), { maxLength: 200, size: 'max' }),
    async (cuts) => {
      const edges = [0, ...cuts.sort((x, y) => x - y), bytes.length];
      const all = [];
      for await (const batch of streamReceipts(
        edges.slice(1).map((end, index) => bytes.subarray(edges[index], end)),
      ))
        all.push(...batch);
      expect(all).toEqual([
        { line: 1, jws: a },
        { line: 2, jws: 'junk é' },
        { line: 3, jws: b },
      ]);
    },
  );
  await fc.assert(property, { seed: 1 });
});
