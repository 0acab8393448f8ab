import * as z from 'zod';
import { count, text, timestamp, url } from '../primitives.js';

const moment = (): z.ZodUnion<[z.ZodInt, z.ZodISODateTime]> =>
  z.union([count(), timestamp()], 'must be Unix seconds or an RFC 3339 time');

/**
 * What every attestation has. The specification calls the body `data` and dates it in seconds; the reference
 * calls it `evidence` and uses RFC 3339. Either is accepted, and `checkAttestation` asks for exactly one body.
 */
export function attestationShape<Type extends z.ZodType, Body extends z.ZodType>(type: Type, body: Body) {
  return z.strictObject({
    type,
    issuer: text(2048),
    issued_at: moment(),
    expires_at: moment().optional(),
    ref: url().optional(),
    data: body.optional(),
    evidence: body.optional(),
  });
}

export const contentHash = () =>
  z.strictObject({
    alg: z.literal('sha-256'),
    enc: z.literal('base64url'),
    value: z.string().regex(/^[A-Za-z0-9_-]{43}$/, 'must be 43 characters of base64url'),
  });
