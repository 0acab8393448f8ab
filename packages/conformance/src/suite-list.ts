import { NODE_SUITES } from '#node-suites';
import type { SuiteLoaders } from './types.js';

export const SUITES: SuiteLoaders = {
  primitives: () => import('./suites/primitives.js'),
  receipts: () => import('./suites/receipts.js'),
  issuing: () => import('./suites/issuing.js'),
  discovery: () => import('./suites/discovery.js'),
  interaction: () => import('./suites/interaction.js'),
  evidence: () => import('./suites/evidence.js'),
  ...NODE_SUITES,
};

/** The suites that this runtime can load. */
export const SUITE_NAMES: readonly string[] = Object.keys(SUITES);
