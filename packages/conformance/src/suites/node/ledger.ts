import type { Suite } from '../../types.js';

export const suite: Suite = { file: { requirements: {}, vectors: [] }, operations: {} };
