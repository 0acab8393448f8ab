export { signTap, type TapSignOptions } from './sign.js';
export type { TapAgent, TapOptions, TapResult } from './types.js';
export { verifyTap } from './verify.js';
