// An agent signs a request, and the shop records who it was. The same request does not pass twice.
import { signTap, verifyTap } from '@peac/mappings-tap';
import { createMemoryReplayStore, generateKey, issue, toJwks } from '@peac/protocol';

const [agentKey, signingKey] = await Promise.all([generateKey({ kid: 'agent-1' }), generateKey()]);
const url = 'https://shop.example.com/products/7';
const request = new Request(url, { headers: await signTap(new Request(url), { key: agentKey }) });

const options = {
  keys: toJwks(agentKey),
  replayStore: createMemoryReplayStore(),
  origin: 'https://shop.example.com',
};
const agent = await verifyTap(request, options);
if (!agent.valid) throw new Error(agent.message);
const { claims } = await issue({
  iss: options.origin,
  sub: agent.keyid,
  attestations: [agent.attestation],
  signingKey,
});
console.log(JSON.stringify(claims, null, 2));
console.log(await verifyTap(request, options)); // E_TAP_NONCE_REPLAY
