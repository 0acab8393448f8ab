export { formatReport, type ReportFormat } from './format.js';
export { builtIn, runConformance, runVector } from './run.js';
export { SUITE_NAMES } from './suite-list.js';
export type { ConformanceReport, Implementation, Vector, VectorResult } from './types.js';
export { loadVectors } from './vectors.js';
