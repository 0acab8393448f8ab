import type { CodeTable } from './definition.js';

export const AGENT_CODES = {} as const satisfies CodeTable;
