import type { SuiteLoaders } from '../types.js';

/** Browsers and Workers cannot run the suites of Node-only packages. */
export const NODE_SUITES: SuiteLoaders = {};
