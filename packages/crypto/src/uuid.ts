// One call for many ids: asking for randomness costs more than all the rest.
const pool = new Uint8Array(4096);
let used = pool.length;

const DIGITS = Array.from('0123456789abcdef', (digit) => digit.charCodeAt(0));
// Where each byte's two digits stand. The text is made in one piece: joining its parts takes three times as long.
const PLACES = [0, 2, 4, 6, 9, 11, 14, 16, 19, 21, 24, 26, 28, 30, 32, 34];
const characters = Array.from('-'.repeat(36), (dash) => dash.charCodeAt(0));

/** A UUID of version 7 (RFC 9562, 5.7): 48 bits of Unix milliseconds, then 74 random bits. */
export function uuidv7(milliseconds: number = Date.now()): string {
  if (used === pool.length) {
    crypto.getRandomValues(pool);
    used = 0;
  }
  for (let index = 5, rest = milliseconds; index >= 0; index--, rest /= 256) pool[used + index] = rest;
  pool[used + 6] = 0x70 | ((pool[used + 6] as number) & 0x0f);
  pool[used + 8] = 0x80 | ((pool[used + 8] as number) & 0x3f);
  for (let index = 0; index < PLACES.length; index++) {
    const byte = pool[used++] as number;
    const place = PLACES[index] as number;
    characters[place] = DIGITS[byte >> 4] as number;
    characters[place + 1] = DIGITS[byte & 0x0f] as number;
  }
  return String.fromCharCode(...characters);
}
