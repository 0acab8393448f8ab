import { decodeText } from '@peac/kernel';
import { parsePolicy } from '@peac/policy';
import { readWith } from './input.js';

/** The text of a policy file, once it is known to parse. */
export const readPolicyText = (path: string): Promise<string> =>
  readWith(path, (bytes) => parsePolicy(bytes) && decodeText(bytes));
