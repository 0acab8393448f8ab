import type { CodeTable } from './definition.js';

export const CHAIN_CODES = {
  E_CHAIN_EMPTY: [400, 'Chain has no receipts'],
  E_CHAIN_LINK_INVALID: [400, 'Receipt has no well-formed place in a chain'],
  E_CHAIN_EDITED: [400, 'Chain has an edited receipt'],
  E_CHAIN_MISSING: [400, 'Chain lacks receipts'],
  E_CHAIN_REORDERED: [400, 'Chain is out of order'],
  E_CHAIN_REPEATED: [400, 'Chain has a receipt twice'],
  E_CHAIN_FORKED: [400, 'Chain has two histories'],
  E_CHAIN_FOREIGN: [400, 'Chain has a receipt of another agent'],
  E_CHECKPOINT_INVALID: [400, 'Checkpoint is malformed or wrongly signed'],
  E_CHECKPOINT_MISMATCH: [400, 'Checkpoint is of another history'],
  E_PROOF_INVALID: [400, 'Proof does not hold'],
  E_EPISODE_NOT_FOUND: [404, 'No chain has this trace'],
  E_EPISODE_LINK_BROKEN: [400, 'Episode cites a receipt that its chain lacks'],
} as const satisfies CodeTable;
