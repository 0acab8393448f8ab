import type { Command } from 'commander';

export interface CommandEntry {
  readonly summary: string;
  /** Only the command that is run is loaded, which keeps start-up short. */
  load(): Promise<{ define(command: Command): void }>;
}

export const COMMANDS: Record<string, CommandEntry> = {
  keygen: {
    summary: 'make a signing key and its public key set',
    load: () => import('./commands/keygen.js'),
  },
  keys: { summary: 'rotate or revoke keys', load: () => import('./commands/keys.js') },
  issue: { summary: 'sign a receipt', load: () => import('./commands/issue.js') },
  verify: { summary: 'verify one receipt or many', load: () => import('./commands/verify.js') },
  decode: {
    summary: 'show what a receipt says, without verifying it',
    load: () => import('./commands/decode.js'),
  },
  emit: { summary: 'sign a lifecycle observation', load: () => import('./commands/emit.js') },
  conformance: { summary: 'run the conformance vectors', load: () => import('./commands/conformance.js') },
  demo: { summary: 'see it all work, on this machine', load: () => import('./commands/demo.js') },
};
