import { type ChainEvent, type RekorEntry, reconstructEpisode } from '@peac/chain';
import { decodeText } from '@peac/kernel';
import type { Command } from 'commander';
import { readChainFile, readCheckpoints } from '../chain-input.js';
import { explainEpisode } from '../explain-episode.js';
import { readJson, readPublicKeys, readWith } from '../input.js';
import { collect, jsonOption, jwksOption, nowOption } from '../options.js';
import { EXIT, print, printJson } from '../output.js';

interface Options {
  jwks?: string[];
  checkpoint?: string[];
  rekorEntry?: string[];
  rekorKey?: string;
  excerpts?: boolean;
  now?: number;
  json?: boolean;
}

async function readRekor({
  rekorEntry,
  rekorKey,
}: Options): Promise<{ entries: RekorEntry[]; logKey: string } | undefined> {
  if (!rekorEntry && !rekorKey) return undefined;
  if (!rekorEntry || !rekorKey) throw new Error('--rekor-entry and --rekor-key go together.');
  return {
    entries: (await Promise.all(rekorEntry.map(readJson))) as RekorEntry[],
    logKey: await readWith(rekorKey, decodeText),
  };
}

const brief = ({ receipt, jws: _, ...event }: ChainEvent): object => ({
  ...event,
  ref: receipt?.ref,
  issuer: receipt?.issuer,
});

async function run(traceId: string, paths: string[], options: Options): Promise<void> {
  const keys = await readPublicKeys(options.jwks);
  const files = await Promise.all(paths.map(readChainFile));
  const checkpoints = [
    ...(await readCheckpoints(options.checkpoint)),
    ...files.flatMap((file) => file.checkpoints),
  ];
  const { excerpts, now } = options;
  const episode = await reconstructEpisode(
    traceId,
    files.flatMap(({ chains }) => chains),
    { keys, checkpoints, rekor: await readRekor(options), excerpts, now },
  );
  process.exitCode = episode.valid ? EXIT.ok : EXIT.refused;
  if (!options.json) {
    for (const line of explainEpisode(episode)) print(line);
    return;
  }
  const links = episode.links.map(({ effect, cause, ...link }) => ({
    ...link,
    effect: effect.hash,
    cause: cause?.hash,
  }));
  printJson({ ...episode, events: episode.events.map(brief), links });
}

export function define(command: Command): void {
  command
    .argument('<trace-id>', 'the trace to follow, or its traceparent')
    .argument('<files...>', 'a chain for each agent: receipts in order, a bundle or an Aevum export')
    .addOption(jwksOption())
    .option('--checkpoint <file>', 'a checkpoint of one of the chains; may be repeated', collect)
    .option(
      '--rekor-entry <file>',
      'a Rekor entry that logs one of the checkpoints; may be repeated',
      collect,
    )
    .option('--rekor-key <file>', "that log's public key, as PEM")
    .option('--excerpts', 'accept gaps in a chain that has no checkpoint')
    .addOption(nowOption())
    .addOption(jsonOption())
    .action(run);
}
