import { fromBase64, type Jwks, type KeySource, toBase64, toJwks } from '@peac/crypto';
import { detectEncoding, PeacError, quote, resolveNow } from '@peac/kernel';
import { extractReceipts, type FoundReceipt } from '@peac/protocol';

export interface EvidenceFile {
  /** Shown on the page. */
  readonly name: string;
  /** A bundle, or receipts in any form that `extractReceipts` reads. */
  readonly bytes: Uint8Array;
}

export interface Evidence<Keys = KeySource> {
  readonly files: readonly EvidenceFile[];
  /** The keys to trust. Only their public members are written. */
  readonly keys?: Keys;
  /** The time to verify at, in Unix seconds. By default a bundle's own, and for loose receipts the reader's clock. */
  readonly now?: number;
}

/** JSON in a script element that is never run. Each file is gzipped, in base64. */
interface Embedded {
  files: { name: string; gzip: string }[];
  keys?: Jwks;
  now?: number;
}

const slot = (json: string): string => `<script type="application/json" id="embedded">${json}</script>`;

async function transform(
  bytes: Uint8Array,
  stream: CompressionStream | DecompressionStream,
): Promise<Uint8Array> {
  return new Uint8Array(
    await new Response(new Blob([bytes as BlobPart]).stream().pipeThrough(stream)).arrayBuffer(),
  );
}

export const isZip = ({ bytes, name }: EvidenceFile): boolean =>
  (bytes[0] === 0x50 && bytes[1] === 0x4b) || /\.zip$/i.test(name);

const MAX_LOOSE_RECEIPTS = 250_000;
const MAX_PACKED_BYTES = 256 * 1024 * 1024;

/** The receipts in a file that is no bundle. Throws for one that is no evidence at all. */
export function looseReceipts({ name, bytes }: EvidenceFile): FoundReceipt[] {
  const found = extractReceipts(bytes);
  const refuse = (why: string): PeacError =>
    new PeacError('E_INVALID_FORMAT', `The file ${quote(name)} ${why}.`);
  // Keys that arrive with the evidence are the sender's word, so trusting them is a step of its own.
  // And a private key that is given by mistake must not end up in a page.
  const text = new TextDecoder(detectEncoding(bytes)).decode(bytes);
  if (/"kty"\s*:|-----BEGIN [A-Z ]*KEY-----/.test(text))
    throw refuse(
      'holds keys. If you got them from the issuer yourself, give them as the keys that you trust',
    );
  if (!found.some(({ jws }) => /^ey[\w-]+\./.test(jws)))
    throw refuse('holds no receipt, and is not a bundle');
  if (found.length > MAX_LOOSE_RECEIPTS)
    throw new PeacError(
      'E_CONSTRAINT_VIOLATION',
      `The file ${quote(name)} has more than ${MAX_LOOSE_RECEIPTS} receipts. Split it, or check it with peac verify.`,
    );
  return found;
}

/**
 * Puts evidence into the blank page, which is `@peac/viewer/page.html`. No verdict is stored: the page verifies
 * each time that it is opened.
 */
export async function embedEvidence(blankPage: string, { files, keys, now }: Evidence): Promise<string> {
  const empty = slot('null');
  if (!blankPage.includes(empty))
    throw new PeacError('E_INVALID_CONFIG', 'The page must be the text of @peac/viewer/page.html.');
  for (const file of files) if (!isZip(file)) looseReceipts(file);
  const packed = await Promise.all(
    files.map(async ({ name, bytes }) => ({
      name,
      gzip: await transform(bytes, new CompressionStream('gzip')),
    })),
  );
  // In base64, more would come near the longest string that a browser can hold.
  if (packed.reduce((sum, { gzip }) => sum + gzip.length, 0) > MAX_PACKED_BYTES)
    throw new PeacError(
      'E_CONSTRAINT_VIOLATION',
      'The files are over 256 MiB even when compressed. Send them beside a blank page.',
    );
  const embedded: Embedded = {
    files: packed.map(({ name, gzip }) => ({ name, gzip: toBase64(gzip) })),
    keys: keys === undefined ? undefined : toJwks(keys),
    now: now === undefined ? undefined : resolveNow(now),
  };
  // With no "<", no name or kid can end the element.
  return blankPage.replace(empty, () => slot(JSON.stringify(embedded).replaceAll('<', '\\u003c')));
}

export async function readEmbedded(json: string): Promise<Evidence<Jwks>> {
  const { files, keys, now }: Embedded = JSON.parse(json) ?? { files: [] };
  const unpack = async ({ name, gzip }: Embedded['files'][number]): Promise<EvidenceFile> => ({
    name,
    bytes: await transform(fromBase64(gzip), new DecompressionStream('gzip')),
  });
  return { files: await Promise.all(files.map(unpack)), keys, now };
}
