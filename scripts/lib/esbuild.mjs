import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

/** tsup's own copy, since an install from git has only the root's dependencies. */
export const esbuild = createRequire(createRequire(import.meta.url).resolve('tsup'))('esbuild');

/** The licences of the libraries that a build took in, from its metafile. */
export function licencesOf({ inputs }) {
  const folders = new Set(
    Object.keys(inputs).flatMap((path) => path.match(/.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []),
  );
  const texts = [...folders].filter(existsSync).flatMap((folder) => {
    const name = readdirSync(folder).find((file) => /^licen[sc]e/i.test(file));
    return name
      ? `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(join(folder, name), 'utf8')}`
      : [];
  });
  return texts.sort().join('\n\n');
}
