import { attempt } from '@peac/kernel';
import { peekLink } from './link.js';

/** Sorts a heap of receipts, such as a bundle's, into one chain for each agent. Those in no chain are left out. */
export function splitChains(receipts: Iterable<string>): string[][] {
  const byAgent = new Map<string, { jws: string; sequence: number }[]>();
  for (const jws of new Set(receipts)) {
    const peeked = attempt(() => ({ link: peekLink(jws) }));
    if (!peeked.valid || !peeked.link) continue;
    const { trust_domain, agent_id, sequence } = peeked.link;
    const agent = JSON.stringify([trust_domain, agent_id]);
    byAgent
      .set(agent, byAgent.get(agent) ?? [])
      .get(agent)
      ?.push({ jws, sequence });
  }
  return [...byAgent.values()].map((chain) =>
    chain.sort((a, b) => a.sequence - b.sequence).map(({ jws }) => jws),
  );
}
