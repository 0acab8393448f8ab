import type { Network } from './types.js';

/** Browsers and Workers hide DNS, and keep their own rules on reaching private networks. */
export const network: Network = {
  request: (url, init) => fetch(url, init),
};
