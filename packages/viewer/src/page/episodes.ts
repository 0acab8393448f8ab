import {
  type ChainEvent,
  type Episode,
  type EpisodeIndex,
  type EpisodeLink,
  indexEpisodes,
  splitChains,
} from '@peac/chain';
import { createReceiptView } from '@peac/protocol';
import { type Child, card, count, el, list, quiet } from './dom.js';
import type { Case } from './examine.js';
import { type Arrow, drawLanes, type Step } from './lanes.js';
import type { Row, Standing } from './rows.js';

const MAX_DRAWN = 200;
const MAX_OFFERED = 200;

export interface Episodes {
  readonly index: EpisodeIndex;
  readonly offered: readonly Episode[];
  /** What is wrong with how the receipts fit together, beyond what their bundles report. */
  readonly faults: string[];
}

/** The chains of all the files together, so that one agent's bundle can answer another's references. */
export async function findEpisodes({ rows, bundles, keys, problems }: Case): Promise<Episodes> {
  const chained = rows.filter(
    ({ result }) => result?.valid && 'sdk.peac/chain' in createReceiptView(result.claims).extensions,
  );
  const results = new Map(chained.map(({ jws, result }) => [jws, result]));
  const checkpoints = bundles.flatMap(({ result }) => result.checkpoints ?? []);
  const index = await indexEpisodes(splitChains(results.keys()), {
    keys,
    checkpoints,
    excerpts: true,
    verified: (jws) => results.get(jws),
  });
  const offered = [...new Set([...index.brokenTraceIds, ...index.traceIds])]
    .slice(0, MAX_OFFERED)
    .map(index.episode);
  const unreported = index.problems
    .map(({ message }) => message)
    .filter((message) => !problems.some((known) => known.endsWith(message)));
  const broken = index.brokenTraceIds.length;
  return {
    index,
    offered,
    faults: [
      ...unreported,
      ...(broken > 0
        ? [
            `In ${count(broken, 'episode')}, an agent cites a receipt that the other's chain does not bear out.`,
          ]
        : []),
    ],
  };
}

const LINK_WORDS: Record<EpisodeLink['status'], string> = {
  verified: '✓ verified',
  broken: '✕ broken',
  unverifiable: '? cannot be checked',
};

function drawEpisode(
  { events, links }: Episode,
  rowOf: Map<string, Row>,
  sound: Standing,
  reveal: (ref: string) => void,
): Child[] {
  const linkOf = new Map(links.map((link) => [link.effect, link]));
  const drawn = new Map<ChainEvent | undefined, Step>();
  const steps: Step[] = [];
  const arrows: Arrow[] = [];
  for (const event of events.slice(0, MAX_DRAWN)) {
    const row = rowOf.get(event.jws as string) as Row;
    // The lane names the host, so the box has room for the path.
    const title = row.what.replace(/https?:\/\/[^/\s]+(?=\/)/, '');
    const step = {
      lane: event.agentId,
      title,
      note: `No. ${event.sequence} in its chain`,
      standing: row.standing,
      open: () => reveal(event.receipt?.ref ?? ''),
    };
    const link = linkOf.get(event);
    if (link) {
      const standing = ({ verified: sound, broken: 'failed', unverifiable: 'unchecked' } as const)[
        link.status
      ];
      const note = link.status === 'verified' ? 'In another trace' : 'Not found in a sound chain';
      const cause = drawn.get(link.cause) ?? {
        lane: link.ref.agent_id,
        title: 'The cited receipt',
        note,
        standing,
      };
      if (!steps.includes(cause)) steps.push(cause);
      arrows.push({
        cause,
        effect: step,
        label: link.status === 'verified' && sound !== 'genuine' ? '? consistent' : LINK_WORDS[link.status],
        standing,
      });
    }
    steps.push(step);
    drawn.set(event, step);
  }
  const doubtful = links.filter(({ status }) => status !== 'verified');
  return [
    el('div', { class: 'lanes' }, drawLanes(steps, arrows)),
    events.length > MAX_DRAWN &&
      quiet(`Only the first ${MAX_DRAWN} of ${count(events.length, 'event')} are drawn.`),
    doubtful.length > 0 &&
      list(doubtful, ({ effect, reason }) => [`Receipt ${effect.sequence} of ${effect.agentId}: ${reason}`]),
  ];
}

function describeChain({
  agentId,
  issuer,
  length,
  valid,
  endAttested,
  warnings,
}: EpisodeIndex['chains'][number]): Child[] {
  const standing = endAttested
    ? 'Whole up to its checkpoint.'
    : warnings.map(({ message }) => message).join(' ');
  return [
    el('b', {}, agentId),
    el(
      'span',
      { class: 'quiet' },
      valid ? `${count(length, 'receipt')} by ${issuer}. ${standing}` : 'This chain does not verify.',
    ),
  ];
}

export function renderEpisodes(
  { index, offered }: Episodes,
  { rows, isPinned }: Case,
  reveal: (ref: string) => void,
): Child {
  if (index.chains.length === 0) return undefined;
  const chains = list(index.chains, describeChain, 'plain');
  if (offered.length === 0) return card('episodes', 'Chains', chains);
  const rowOf = new Map(rows.filter(({ result }) => result?.valid).map((row) => [row.jws, row]));
  const drawing = el('div');
  const options = offered.map(({ traceId, events, valid }) =>
    el('option', {}, `${valid ? '' : '✕ '}${traceId} (${count(events.length, 'event')})`),
  );
  const choice = el('select', { 'aria-label': 'The episode to draw' }, ...options);
  choice.onchange = () =>
    drawing.replaceChildren(
      el(
        'div',
        {},
        ...drawEpisode(
          offered[choice.selectedIndex] as Episode,
          rowOf,
          isPinned ? 'genuine' : 'consistent',
          reveal,
        ),
      ),
    );
  choice.dispatchEvent(new Event('change'));
  return card(
    'episodes',
    'Who caused what',
    offered.length > 1 && choice,
    index.traceIds.length > MAX_OFFERED &&
      quiet(
        `${MAX_OFFERED} of ${count(index.traceIds.length, 'episode')} are offered, the broken ones first.`,
      ),
    drawing,
    quiet(
      'An arrow leads from a receipt to one that cites it as its cause. A verified link shows that the cited receipt existed first.',
    ),
    chains,
  );
}
