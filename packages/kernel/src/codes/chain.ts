import type { CodeTable } from './definition.js';

export const CHAIN_CODES = {} as const satisfies CodeTable;
