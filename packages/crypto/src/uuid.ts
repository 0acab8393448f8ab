import { HEX } from './encoding.js';

const hex = (pair: number): string => (HEX[pair >> 8] as string) + (HEX[pair & 0xff] as string);

// One call for many ids: asking for randomness costs more than all the rest.
const pool = new Uint8Array(4000);
let used = pool.length;

/** A UUID of version 7 (RFC 9562, 5.7): 48 bits of Unix milliseconds, then 74 random bits. */
export function uuidv7(milliseconds: number = Date.now()): string {
  if (used === pool.length) {
    crypto.getRandomValues(pool);
    used = 0;
  }
  const at = used;
  used += 10;
  const [high, low] = [Math.floor(milliseconds / 2 ** 16), Math.floor(milliseconds % 2 ** 16)];
  const pair = (offset: number): number =>
    ((pool[at + offset] as number) << 8) | (pool[at + offset + 1] as number);
  const [version, variant] = [0x7000 | (pair(0) & 0x0fff), 0x8000 | (pair(2) & 0x3fff)];
  return `${hex(high >>> 16)}${hex(high & 0xffff)}-${hex(low)}-${hex(version)}-${hex(variant)}-${hex(pair(4))}${hex(pair(6))}${hex(pair(8))}`;
}
