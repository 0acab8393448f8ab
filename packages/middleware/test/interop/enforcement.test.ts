import { createPeac } from '@peac/middleware';
import { generateKey, issue } from '@peac/protocol';
import { expect, test } from 'vitest';
import { interopJson } from '../../../../scripts/testing/index.js';

test.each(interopJson('fixtures/policy/enforcement.json').fixtures)(
  'enforcement: $name',
  async ({ input, expected }) => {
    const [issuer, signingKey] = ['https://api.example', await generateKey()];
    const peac = createPeac({
      issuer,
      signingKey,
      policy: { version: 'peac-policy/0.1', defaults: { decision: input.decision }, rules: [] },
    });
    const headers = input.receipt_verified
      ? { 'PEAC-Receipt': (await issue({ issuer, aud: `${issuer}/`, signingKey })).jws }
      : {};
    const response = await peac.handle(new Request(issuer, { headers }), () => new Response());
    expect(response.status).toBe(expected.status);
    expect(response.headers.get('www-authenticate')).toBe(expected.headers['WWW-Authenticate'] ?? null);
  },
);
