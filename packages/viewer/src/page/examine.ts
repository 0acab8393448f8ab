import { type BundleResult, verifyBundle } from '@peac/bundle';
import { resolveNow } from '@peac/kernel';
import { type Jwks, verifyLocal } from '@peac/protocol';
import { type Evidence, type EvidenceFile, isZip, looseReceipts } from '../embed.js';
import { type Found, type Row, toRow } from './rows.js';

/** All that the page knows about the evidence. */
export interface Case {
  /** By time. */
  readonly rows: readonly Row[];
  readonly bundles: readonly { readonly name: string; readonly result: BundleResult }[];
  /** The keys that the verdict rests on. */
  readonly keys: Jwks;
  readonly isPinned: boolean;
  /** Why the evidence fails, beyond the faults of single receipts. */
  readonly problems: readonly string[];
}

/** Awaited, so that the page can draw. It throws when the work is no longer wanted. */
export type Progress = (done: number, total: number) => Promise<void>;

const IN_FLIGHT = 256;

async function checkLoose(
  file: EvidenceFile,
  { keys, now: given }: Evidence<Jwks>,
  progress: Progress,
): Promise<Found[]> {
  const lines = looseReceipts(file);
  const now = resolveNow(given);
  const found: Found[] = [];
  while (found.length < lines.length) {
    const batch = lines.slice(found.length, found.length + IN_FLIGHT).map(async ({ line, jws }) => ({
      jws,
      now,
      source: `${file.name}, line ${line}`,
      result: keys && (await verifyLocal(jws, keys, { now })),
    }));
    found.push(...(await Promise.all(batch)));
    await progress(found.length, lines.length);
  }
  return found;
}

const LATEST = Number.MAX_VALUE;

/** Verifies every file. Throws for one that is no evidence at all. */
export async function examine(evidence: Evidence<Jwks>, progress: Progress): Promise<Case> {
  const { files, keys, now } = evidence;
  const bundles: Case['bundles'][number][] = [];
  const found: Found[][] = [];
  const problems: string[] = [];
  for (const file of files) {
    if (!isZip(file)) {
      found.push(await checkLoose(file, evidence, progress));
      continue;
    }
    const { name } = file;
    const result = await verifyBundle(file.bytes, { keys, now, onProgress: progress });
    bundles.push({ name, result });
    found.push(
      (result.receipts ?? []).map(({ jws, result: each }) => ({
        jws,
        result: each,
        source: name,
        now: result.now as number,
      })),
    );
    for (const { message, pointer } of result.problems ?? [result])
      if (pointer !== '/receipts' || !result.receipts) problems.push(`${name}: ${message}`);
  }
  const isPinned = keys !== undefined;
  const rows = found.flat().map((each) => toRow(each, isPinned));
  rows.sort((a, b) => (a.time ?? LATEST) - (b.time ?? LATEST));
  const bundled = { keys: bundles.flatMap(({ result }) => result.keys?.keys ?? []) };
  return { rows, bundles, keys: keys ?? bundled, isPinned, problems };
}
