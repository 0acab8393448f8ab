import type { SuiteLoaders } from '../types.js';

export const NODE_SUITES: SuiteLoaders = { ledger: () => import('./node/ledger.js') };
