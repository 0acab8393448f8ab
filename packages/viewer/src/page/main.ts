import { BUNDLE_LIMITS } from '@peac/bundle';
import { printable } from '@peac/kernel';
import { type Jwks, loadJwks, toJwks } from '@peac/protocol';
import { type EvidenceFile, readEmbedded } from '../embed.js';
import { byId, count, el } from './dom.js';
import { findEpisodes, renderEpisodes } from './episodes.js';
import { examine } from './examine.js';
import { renderBundles, renderKeys, renderPolicies, renderTotals } from './summaries.js';
import { renderTimeline } from './timeline.js';
import { banner, renderVerdict } from './verdict.js';

const MAX_KEY_FILE_BYTES = 1024 * 1024;
const FRAME_MS = 100;

/** What the reader gave. Each is kept as a promise, so that a file which cannot be read fails every later check too. */
let evidence: Promise<readonly EvidenceFile[]> = Promise.resolve([]);
let trusted: Promise<{ keys: Jwks; source: string } | undefined> = Promise.resolve(undefined);
let now: number | undefined;
let latestRun = 0;

async function readFiles(files: File[], maxBytes: number): Promise<EvidenceFile[]> {
  const read = async (file: File): Promise<EvidenceFile> => {
    if (file.size > maxBytes) throw new Error(`${file.name} is larger than ${maxBytes / 2 ** 20} MiB.`);
    const buffer = await file.arrayBuffer().catch(() => {
      throw new Error(
        `${file.name} cannot be read. If it is the folder of a bundle, give the ZIP file instead.`,
      );
    });
    return { name: file.name, bytes: new Uint8Array(buffer) };
  };
  return Promise.all(files.map(read));
}

async function readKeys(files: File[]): Promise<{ keys: Jwks; source: string }> {
  const load = ({ name, bytes }: EvidenceFile): Promise<Jwks> =>
    loadJwks(bytes).catch(({ message }) => {
      throw new Error(`${name} is not a file of keys. ${message}`);
    });
  const sets = await Promise.all((await readFiles(files, MAX_KEY_FILE_BYTES)).map(load));
  return {
    keys: toJwks(sets),
    source: `the keys that you added (${files.map(({ name }) => name).join(', ')})`,
  };
}

function describeInputs(files: readonly EvidenceFile[], keys: Awaited<typeof trusted>): void {
  byId('evidence-names').replaceChildren(
    printable(files.map(({ name }) => name).join(', ')) || 'Drop a bundle (ZIP) or a file of receipts here.',
  );
  byId('key-names').replaceChildren(
    keys ? printable(`In use: ${keys.source}`) : 'Drop the keys that you got from the issuer here.',
  );
}

async function check(): Promise<void> {
  const run = ++latestRun;
  const [verdict, findings, progress] = [byId('verdict'), byId('findings'), byId('progress')];
  // A verdict on other files must never stand while these are being checked.
  verdict.replaceChildren();
  findings.replaceChildren();
  progress.textContent = 'Reading…';
  progress.hidden = false;
  let drawnAt = performance.now();
  async function onProgress(done: number, total: number): Promise<void> {
    if (run !== latestRun) throw new Error('A newer check has begun.');
    if (performance.now() - drawnAt < FRAME_MS) return;
    progress.textContent = `Checking ${done.toLocaleString('en')} of ${count(total, 'receipt')}…`;
    // A timer would be slowed to one a second in a tab that is not in front.
    await new Promise((resume) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = resume;
      port2.postMessage(0);
    });
    drawnAt = performance.now();
  }

  try {
    const [files, keys] = await Promise.all([evidence.catch(() => []), trusted.catch(() => undefined)]);
    if (run !== latestRun) return;
    describeInputs(files, keys);
    byId('forget-keys').hidden = await trusted.then(
      (given) => !given,
      () => false,
    );
    await Promise.all([evidence, trusted]);
    if (files.length === 0) return;
    const found = await examine({ files, keys: keys?.keys, now }, onProgress);
    const episodes = await findEpisodes(found);
    if (run !== latestRun) return;
    const timeline = renderTimeline(found.rows);
    verdict.append(renderVerdict(found, keys?.source ?? '', episodes.faults));
    const sections = [
      el('div', { class: 'columns' }, renderTotals(found), renderKeys(found, keys?.source)),
      renderEpisodes(episodes, found, timeline.reveal),
      found.rows.length > 0 && timeline.element,
      ...renderPolicies(found),
      ...renderBundles(found),
    ];
    findings.append(el('div', {}, ...sections));
  } catch (error) {
    if (run === latestRun)
      verdict.replaceChildren(banner('failed', 'Nothing could be checked', (error as Error).message));
  } finally {
    if (run === latestRun) progress.hidden = true;
  }
}

function addEvidence(files: File[]): void {
  evidence = readFiles(files, BUNDLE_LIMITS.bytes);
  // The time that came with embedded evidence is not meant for other files.
  now = undefined;
}

function addKeys(files: File[]): void {
  trusted = readKeys(files);
}

function accept(zone: HTMLElement, input: HTMLInputElement, add: (files: File[]) => void): void {
  function take(files: FileList | null | undefined): void {
    if (!files?.length) return;
    add([...files]);
    // So that choosing the same file again, after it was changed, is noticed.
    input.value = '';
    void check();
  }
  const box = input.parentElement as HTMLElement;
  input.onchange = () => take(input.files);
  zone.ondragover =
    zone.ondragleave =
    zone.ondrop =
      (event) => {
        event.preventDefault();
        event.stopPropagation();
        box.classList.toggle('over', event.type === 'dragover');
        if (event.type === 'drop') take(event.dataTransfer?.files);
      };
}

accept(document.documentElement, byId('evidence-files'), addEvidence);
accept(byId('keys-drop'), byId('key-files'), addKeys);
byId('forget-keys').onclick = () => {
  trusted = Promise.resolve(undefined);
  byId('key-files').focus();
  void check();
};

const embedded = readEmbedded(byId('embedded').textContent);
evidence = embedded.then((given) => {
  now = given.now;
  return given.files;
});
trusted = embedded.then(
  ({ keys }) => keys && { keys, source: 'the keys that the maker of this page chose to trust' },
  () => undefined,
);
void check();
