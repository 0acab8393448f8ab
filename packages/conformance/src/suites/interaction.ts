import { validateInteraction } from '@peac/schema';
import file from '../../../../specs/conformance/interaction.json' with { type: 'json' };
import type { Suite } from '../types.js';

function interaction({ value, accept_unknown }: { value: unknown; accept_unknown?: boolean }): object {
  const result = validateInteraction(value, { acceptUnknownDigestAlg: accept_unknown });
  return result.valid ? { valid: true, warnings: result.warnings.map(({ code }) => code).sort() } : result;
}

export const suite: Suite = { file, operations: { interaction } };
