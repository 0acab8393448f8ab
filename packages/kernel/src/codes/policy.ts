import type { CodeTable } from './definition.js';

export const POLICY_CODES = {} as const satisfies CodeTable;
