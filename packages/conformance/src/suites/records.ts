import file from '../../../../specs/conformance/records.json' with { type: 'json' };
import type { Suite } from '../types.js';
import { check } from './receipts.js';

export const suite: Suite = { file, operations: { verify: check } };
