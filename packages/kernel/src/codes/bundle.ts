import type { CodeTable } from './definition.js';

export const BUNDLE_CODES = {} as const satisfies CodeTable;
