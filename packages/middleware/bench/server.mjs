// One Hono route that signs a token with fast-jwt for each response, or has the middleware.
import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { serve } from '@hono/node-server';
import { peac } from '@peac/middleware/hono';
import { generateKey } from '@peac/protocol';
import { createSigner } from 'fast-jwt';
import { Hono } from 'hono';

const issuer = 'https://api.example.com';
const policy = `version: peac-policy/0.1
rules:
  - { id: no-training, match: { purpose: train }, decision: deny }
  - { id: search, match: { purpose: search }, decision: allow }
`;
const app = new Hono();
const kind = process.argv[2];
if (kind === 'fast-jwt') {
  const sign = createSigner({
    algorithm: 'EdDSA',
    kid: 'bench',
    key: generateKeyPairSync('ed25519').privateKey.export({ type: 'pkcs8', format: 'pem' }),
  });
  app.use(async (c, next) => {
    await next();
    c.res.headers.set(
      'Token',
      sign({
        iss: issuer,
        aud: issuer + c.req.path,
        jti: randomUUID(),
        method: c.req.method,
        status: c.res.status,
      }),
    );
  });
} else {
  const limited = {
    policy: `${policy}rate_limit: 100/day`,
    subject: ({ headers }) => ({ subjectId: headers.get('client') }),
  };
  app.use(
    peac({
      issuer,
      signingKey: await generateKey({ kid: 'bench' }),
      policy,
      ...(kind === 'limited' && limited),
    }),
  );
}
app.get('/report', (c) => c.json({ title: 'Rainfall', millimetres: 212, at: Date.now() }));

serve({ fetch: app.fetch, hostname: '127.0.0.1', port: 0 }, ({ port }) => process.send(port));
process.on('disconnect', () => process.exit());
process.on('message', () => {
  globalThis.gc();
  process.send(process.memoryUsage().heapUsed);
});
