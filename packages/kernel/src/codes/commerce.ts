import type { CodeTable } from './definition.js';

export const COMMERCE_CODES = {} as const satisfies CodeTable;
