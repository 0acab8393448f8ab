import { fromHex } from '@peac/crypto';
import type { Wire } from '@peac/kernel';
import { type ClaimsInput, issue, type Jwk, loadKey } from '@peac/protocol';
import file from '../../../../specs/conformance/issuing.json' with { type: 'json' };
import type { Suite } from '../types.js';

interface Input {
  /** JSON text, so that it can hold a number such as 1e999. */
  claims: string;
  key: Jwk;
  now: number;
  wire?: Wire;
  /** Stands for an outside signer that answers with these bytes. */
  signer_returns?: string;
}

async function sign({ claims, key, now, wire, signer_returns: answer }: Input): Promise<object> {
  const local = await loadKey(key);
  const signingKey =
    answer === undefined
      ? local
      : { kid: local.kid, publicKey: local.publicKey, sign: () => fromHex(answer) };
  const receipt = await issue({ claims: JSON.parse(claims) as ClaimsInput, signingKey, now, wire });
  return { valid: true, claims: receipt.claims };
}

export const suite: Suite = { file, operations: { issue: sign } };
