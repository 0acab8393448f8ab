// Each server is a process of its own. This one makes the load, over 32 connections on loopback.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import autocannon from 'autocannon';
import { median, ratio, SMOKE, target } from '../../../scripts/bench/lib.mjs';

async function startServer(kind, env = {}) {
  const child = fork(new URL('server.mjs', import.meta.url), [kind], { env: { ...process.env, ...env } });
  const [port] = await once(child, 'message');
  return { child, url: `http://127.0.0.1:${port}/report` };
}

/** Requests a second. */
async function load({ url }, amount, more) {
  let last;
  const started = performance.now();
  const run = autocannon({
    url,
    amount,
    connections: 32,
    sampleInt: 50,
    headers: { 'PEAC-Purpose': 'search' },
    ...more,
  });
  const result = await run.on('response', () => {
    last = performance.now();
  });
  if (result['2xx'] !== amount) throw new Error(`${result['2xx']} of ${amount} requests succeeded.`);
  return (amount * 1000) / (last - started);
}

const servers = {
  'fast-jwt': await startServer('fast-jwt'),
  sodium: await startServer('peac', { PEAC_CRYPTO_BACKEND: 'sodium' }),
  node: await startServer('peac', { PEAC_CRYPTO_BACKEND: 'node' }),
};
const rates = { 'fast-jwt': [], sodium: [], node: [] };
for (let round = 0; round <= (SMOKE ? 1 : 9); round++) {
  for (const [name, server] of Object.entries(servers)) {
    const rate = await load(server, SMOKE ? 64 : 12_000);
    if (round > 0) rates[name].push(rate);
  }
}
for (const [name, { child }] of Object.entries(servers)) {
  console.log(`${name}: ${Math.round(median(rates[name]))} requests a second`);
  child.disconnect();
}
for (const name of ['sodium', 'node'])
  target(`requests with the middleware (${name}), to fast-jwt`, ratio(rates[name], rates['fast-jwt']), {
    atLeast: 0.8,
  });

const limited = await startServer('limited');
const heaps = [];
let clients = 0;
const setupRequest = (request) => ({
  ...request,
  headers: { ...request.headers, client: `client-${clients++}` },
});
for (let step = 0; step < 4; step++) {
  await load(limited, SMOKE ? 64 : 50_000, { requests: [{ setupRequest }] });
  limited.child.send('heap');
  heaps.push((await once(limited.child, 'message'))[0] / 1e6);
}
limited.child.disconnect();
console.log(
  `heap after each quarter of the distinct clients: ${heaps.map((heap) => heap.toFixed(1)).join(', ')} MB`,
);
target('heap after 200,000 clients, to that after 50,000', heaps[3] / heaps[0], { atMost: 1.1 });
