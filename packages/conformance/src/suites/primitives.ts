import {
  canonicalize,
  computeDigest,
  type DigestAlgorithm,
  fromHex,
  loadKey,
  parseJson,
  signJws,
  verifyDigest,
  verifySignature,
} from '@peac/crypto';
import { decodeText, parseTraceparent, toProblem } from '@peac/kernel';
import { receiptRef } from '@peac/protocol';
import file from '../../../../specs/conformance/primitives.json' with { type: 'json' };
import type { Suite } from '../types.js';

type Text<Name extends string> = Record<Name, string>;

export const suite: Suite = {
  file,
  operations: {
    sign: async ({ seed, kid, typ, payload }: Text<'seed' | 'kid' | 'typ' | 'payload'>) => ({
      jws: await signJws(payload, await loadKey(fromHex(seed), { kid }), typ),
    }),
    ed25519: async ({ public_key, message, signature }: Text<'public_key' | 'message' | 'signature'>) => ({
      valid: await verifySignature(fromHex(public_key), fromHex(message), fromHex(signature)),
    }),
    ref: ({ jws }: Text<'jws'>) => ({ ref: receiptRef(jws) }),
    jcs: ({ json }: Text<'json'>) => ({ canonical: canonicalize(parseJson(json)) }),
    digest: ({ hex, alg }: { hex: string; alg?: DigestAlgorithm }) => computeDigest(fromHex(hex), { alg }),
    'check-digest': ({ hex, digest }: { hex: string; digest: Parameters<typeof verifyDigest>[1] }) =>
      verifyDigest(fromHex(hex), digest),
    'decode-text': ({ hex }: Text<'hex'>) => ({ text: decodeText(fromHex(hex)) }),
    traceparent: ({ header }: Text<'header'>) => ({ trace_id: parseTraceparent(header)?.traceId ?? null }),
    problem({ code, message }: { code?: string; message: string }) {
      const problem = toProblem(code ? { valid: false, code, message } : new Error(message));
      return { ...problem, detail: problem.detail ?? null };
    },
  },
};
