import { canonicalize, sha256Ref, signJws } from '@peac/crypto';
import { generateKey, issue, toJwks } from '@peac/protocol';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';

export const NOW = 1_780_000_000;
export const ISSUER = 'https://shop.example';
export const key = await generateKey({ kid: 'shop-1' });
export const keys = toJwks(key);
export const POLICY =
  'version: peac-policy/0.1\nusage: conditional\npurposes: [search]\nreceipts: required\n';

export const receipt = async (claims = {}, signingKey = key) =>
  (await issue({ iss: ISSUER, iat: NOW, now: claims.iat ?? NOW, ...claims, signingKey })).jws;

export const paid = (reference, amt = 250, { cur = 'USD', iss = ISSUER, ...payment } = {}) =>
  receipt({ iss, amt, cur, payment: { rail: 'stripe', reference, env: 'live', ...payment } });

/** Signs claims that `issue` would refuse. */
export const signed = (claims, signingKey = key, typ = 'peac-receipt/0.1') =>
  signJws(JSON.stringify({ iss: ISSUER, iat: NOW, ...claims }), signingKey, typ);

/** The receipt with other claims under the same signature. */
export function edited(jws, changes) {
  const [header, payload, signature] = jws.split('.');
  const claims = { ...JSON.parse(Buffer.from(payload, 'base64url').toString()), ...changes };
  return `${header}.${Buffer.from(JSON.stringify(claims)).toString('base64url')}.${signature}`;
}

export const REPORT = 'policy/verification-report.json';
export const textOf = (zip, path) => strFromU8(unzipSync(zip)[path]);

/** Zips again with some entries replaced, added or (with undefined) removed. */
export function rezip(zip, changes = {}, options = {}) {
  const entries = Object.entries({ ...unzipSync(zip), ...changes }).filter(
    ([, content]) => content !== undefined,
  );
  const asBytes = (content) => (typeof content === 'string' ? strToU8(content) : content);
  return zipSync(Object.fromEntries(entries.map(([name, content]) => [name, asBytes(content)])), options);
}

/** Changes entries and the manifest as a forger would, with every hash made right again. */
export function repack(zip, changes = {}, edit = (_manifest) => {}) {
  const entries = unzipSync(rezip(zip, { ...changes, [REPORT]: undefined }, { level: 0 }));
  const { content_hash: _, ...manifest } = JSON.parse(strFromU8(entries['manifest.json']));
  manifest.files = Object.entries(entries)
    .filter(([path]) => path !== 'manifest.json' && path !== 'bundle.sig')
    .map(([path, bytes]) => ({ path, sha256: sha256Ref(bytes), size: bytes.length }));
  edit(manifest);
  const text = JSON.stringify({ ...manifest, content_hash: sha256Ref(canonicalize(manifest)) }, null, 2);
  return zipSync({ ...entries, 'manifest.json': strToU8(text) }, { level: 0 });
}
