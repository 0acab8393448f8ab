import {
  decodeText,
  formatTraceparent,
  nearest,
  PeacError,
  parseTraceparent,
  printable,
  toPointer,
  toProblem,
  withoutUndefined,
} from '@peac/kernel';
import { expect, test } from 'vitest';

test('a legacy code page is named by its line', () => {
  expect(() => decodeText(Buffer.from('a\nb\ncaf\xe9', 'latin1'))).toThrow(/^Line 3 is not valid UTF-8/);
});

test('text cannot steer a terminal or reverse a line', () => {
  expect(printable('a\x1b[2J\r\u202eé😀')).toBe('a\\u001b[2J\\u000d\\u202eé😀');
});

test('a suggestion is made only when it is close', () => {
  expect(nearest('Purpse', ['purpose', 'subject'])).toBe('purpose');
  expect(nearest('zzz', ['purpose', 'subject'])).toBeUndefined();
});

test('pointers escape as RFC 6901 says', () => expect(toPointer(['a/b', '~', 0])).toBe('/a~1b/~0/0'));

test('a member named __proto__ stays a member', () => {
  const copy = withoutUndefined(JSON.parse('{"__proto__":{"amt":1}}'));
  expect([Object.keys(copy), copy.amt]).toEqual([['__proto__'], undefined]);
});

test('a traceparent is written back as version 00, with known flags only', () => {
  const ids = `${'a'.repeat(32)}-${'b'.repeat(16)}`;
  expect(formatTraceparent(parseTraceparent(`cc-${ids}-ff-more`))).toBe(`00-${ids}-03`);
});

test('a problem has the pointer of a fault, and nothing of its cause', () => {
  const error = new PeacError('E_INVALID_FORMAT', 'Bad.', { pointer: '/amt', cause: new Error('internal') });
  expect(toProblem(error, { instance: '/a' })).toEqual({
    type: 'https://www.peacprotocol.org/problems/E_INVALID_FORMAT',
    title: 'Malformed input',
    status: 400,
    code: 'E_INVALID_FORMAT',
    detail: 'Bad.',
    pointer: '/amt',
    instance: '/a',
  });
});
