import { bytesEqual, fromHex } from '@peac/crypto';

const PER_BLOCK = 4096;

/** Hex hashes, kept as their first 16 bytes: a million take 16 MB, where strings would take ten times that. */
export class HashList {
  readonly #blocks: Uint8Array[] = [];
  length = 0;

  #at(index: number): Uint8Array {
    const offset = (index % PER_BLOCK) * 16;
    return (this.#blocks[Math.floor(index / PER_BLOCK)] as Uint8Array).subarray(offset, offset + 16);
  }

  push(hash: string): void {
    if (this.length % PER_BLOCK === 0) this.#blocks.push(new Uint8Array(PER_BLOCK * 16));
    this.#at(this.length++).set(fromHex(hash.slice(0, 32)));
  }

  includes(hash: string): boolean {
    const wanted = fromHex(hash.slice(0, 32));
    for (let index = 0; index < this.length; index++) {
      const first = this.#blocks[Math.floor(index / PER_BLOCK)]?.[(index % PER_BLOCK) * 16];
      if (first === wanted[0] && bytesEqual(this.#at(index), wanted)) return true;
    }
    return false;
  }
}
