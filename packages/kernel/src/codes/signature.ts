import type { CodeTable } from './definition.js';

export const SIGNATURE_CODES = {} as const satisfies CodeTable;
