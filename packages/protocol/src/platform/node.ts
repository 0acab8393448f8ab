import type { LookupFunction } from 'node:net';
import type { Network } from './types.js';

// Modules are loaded on first use, so that offline verification never pays for them.
export const network: Network = {
  async resolve(hostname) {
    const { lookup } = await import('node:dns/promises');
    return (await lookup(hostname, { all: true })).map(({ address }) => address);
  },

  async request(url, init, { addresses = [], ca }) {
    const { Agent, fetch } = await import('undici');
    // The connection gets the addresses that were checked, not a second answer from DNS, which could differ.
    const answers = addresses.map((address) => ({ address, family: address.includes(':') ? 6 : 4 }));
    const lookup: LookupFunction = (_hostname, _options, callback) => callback(null, answers);
    const dispatcher = new Agent({ connect: { lookup, ca }, autoSelectFamily: true });
    // Bun's stand-in for undici has no `destroy`.
    init.signal.addEventListener('abort', () => void dispatcher.destroy?.().catch(() => {}), { once: true });
    return fetch(url, { ...(init as object), dispatcher }) as unknown as Promise<Response>;
  },
};
