import { type KeySource, type VerifyLocalOptions, verify, verifyLocal } from '@peac/protocol';
import file from '../../../../specs/conformance/receipts.json' with { type: 'json' };
import type { Suite } from '../types.js';
import { toVerdict } from './verdict.js';

interface Input {
  jws: string;
  keys: KeySource;
  now: number;
  live?: boolean;
  options?: VerifyLocalOptions;
}

export const check = async ({ jws, keys, now, live, options }: Input): Promise<object> =>
  toVerdict(
    await (live ? verify(jws, { ...options, keys, now }) : verifyLocal(jws, keys, { ...options, now })),
  );

// `authenticate` is `verify` on vectors that a verifier of signatures and times alone can decide.
export const suite: Suite = { file, operations: { authenticate: check, verify: check } };
