import type { ChainEvent, Episode } from '@peac/chain';
import { plural } from './output.js';
import { summarise } from './summary.js';

const MAX_INDENT = 20;

/** The events as a tree: each stands under the one that caused it. */
export function drawTree({ events, links }: Episode): string[] {
  const linkOf = new Map(links.map((link) => [link.effect, link]));
  const earlier = new Map<string, ChainEvent>();
  const children = new Map<ChainEvent | undefined, ChainEvent[]>();
  const nameIn = ({ agentId, trustDomain, receipt }: ChainEvent, id?: string): string =>
    JSON.stringify([receipt && [agentId, trustDomain], id]);
  for (const event of events) {
    const parent = linkOf.get(event)?.cause ?? earlier.get(nameIn(event, event.causationId));
    children
      .set(parent, children.get(parent) ?? [])
      .get(parent)
      ?.push(event);
    earlier.set(nameIn(event, event.id), event);
  }
  const lines: string[] = [];
  // A stack of our own, since a long conversation is a deep tree.
  const stack = (children.get(undefined) ?? []).map((event) => ({ event, depth: 0 })).reverse();
  for (let top = stack.pop(); top; top = stack.pop()) {
    const { event, depth } = top;
    const link = linkOf.get(event);
    const note =
      link &&
      (link.status === 'verified'
        ? ' [link verified]'
        : ` [link ${link.status.toUpperCase()}: ${link.reason}]`);
    const branch = depth === 0 ? '' : `${'   '.repeat(Math.min(depth, MAX_INDENT) - 1)}└─ `;
    lines.push(
      `  ${branch}${event.agentId} #${event.sequence}  ${event.receipt ? summarise(event.receipt.claims) : event.type}${note ?? ''}`,
    );
    for (const child of (children.get(event) ?? []).toReversed())
      stack.push({ event: child, depth: depth + 1 });
  }
  return lines;
}

export function explainEpisode(episode: Episode): string[] {
  const { events, links, chains, problems, complete } = episode;
  const unverifiable = links.filter(({ status }) => status === 'unverifiable').length;
  const size = `${plural(events.length, 'event')} of ${plural(new Set(events.map(({ agentId }) => agentId)).size, 'agent')}`;
  const verdict = complete
    ? `VALID: ${size}, and ${plural(links.length, 'verified link')}.`
    : `VALID, but INCOMPLETE: ${size}. ${plural(unverifiable, 'link')} cannot be checked without another chain.`;
  return [
    ...(episode.valid ? [verdict] : problems.map(({ message, code }) => `INVALID: ${message} (${code})`)),
    ...drawTree(episode),
    ...chains.flatMap(({ agentId, warnings }) =>
      warnings.map(({ message }) => `Note on ${agentId}: ${message}`),
    ),
    ...chains.flatMap(({ agentId, anchored }) =>
      anchored > 0 ? [`Note on ${agentId}: Rekor holds the checkpoint of its first ${anchored}.`] : [],
    ),
  ];
}
