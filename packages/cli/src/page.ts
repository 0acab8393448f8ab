import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { embedEvidence } from '@peac/viewer';

/** The evidence page with these files in it. */
export async function createPage(evidence: Parameters<typeof embedEvidence>[1]): Promise<string> {
  return embedEvidence(
    await readFile(createRequire(import.meta.url).resolve('@peac/viewer/page.html'), 'utf8'),
    evidence,
  );
}
