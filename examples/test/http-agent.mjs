// An agent in a process of its own. It answers over HTTP, after calling the next agent if there is one.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { openLedger } from '@peac/ledger';
import { createPeacFetch } from '@peac/middleware/client';
import { peac } from '@peac/middleware/node';
import { generateKey, orThrow } from '@peac/protocol';

const [agentId, url, next] = process.argv.slice(2);
const server = createServer().listen(0, '127.0.0.1');
await once(server, 'listening');
const issuer = `http://127.0.0.1:${server.address().port}`;
const ledger = await openLedger({ url, issuer, agentId, signingKey: await generateKey() });
const guard = peac({ signingKey: ledger, policy: 'version: peac-policy/0.1\nusage: open' });
const peacFetch = createPeacFetch({ allowLoopback: true });

server.on('request', (req, res) =>
  guard(req, res, async () => {
    if (!next) return res.end(agentId);
    const response = await peacFetch(next, {
      causedBy: await ledger.append({ sub: 'step:ask-the-next' }, req.peac),
    });
    orThrow(await response.receipt());
    res.end(`${agentId} ${await response.text()}`);
  }),
);
console.log(issuer);
