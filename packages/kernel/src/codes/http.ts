import type { CodeTable } from './definition.js';

export const HTTP_CODES = {} as const satisfies CodeTable;
