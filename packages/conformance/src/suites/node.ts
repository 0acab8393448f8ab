import type { SuiteLoaders } from '../types.js';

export const NODE_SUITES: SuiteLoaders = {};
