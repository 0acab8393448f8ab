// Usage: pnpm tarballs [PROJECT]. Packs every package. Given a project's folder, it puts the tarballs in that
// project's vendor/ and names them in its package.json, so that no @peac name is ever asked of a registry.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { jsonText, listPackages, pnpm, readJson, root } from './lib/workspace.mjs';

const [given] = process.argv.slice(2);
const project = given && resolve(process.env.INIT_CWD ?? '.', given);
const packages = listPackages();
if (!packages.every(({ dir }) => existsSync(join(dir, 'dist')))) {
  console.error('The packages are not built. Run `npm run setup` first.');
  process.exit(2);
}

const folder = project ? join(project, 'vendor') : join(root, 'tarballs');
mkdirSync(folder, { recursive: true });
pnpm(['--filter', './packages/*', 'pack', '--pack-destination', folder], { stdio: 'pipe' });
console.log(`Packed ${packages.length} packages into ${folder}.`);

if (project) {
  const path = join(project, 'package.json');
  const own = existsSync(path) ? readJson(path) : { private: true, type: 'module' };
  const specs = Object.fromEntries(
    packages.map(({ name, manifest }) => [manifest.name, `file:vendor/peac-${name}-${manifest.version}.tgz`]),
  );
  // The overrides are for the packages' dependencies on each other: npm reads the first, pnpm the second.
  const wired = {
    dependencies: { ...own.dependencies, ...specs },
    overrides: { ...own.overrides, ...specs },
    pnpm: { ...own.pnpm, overrides: { ...own.pnpm?.overrides, ...specs } },
  };
  writeFileSync(path, jsonText({ ...own, ...wired }));
  console.log(`Named them in ${path}. Now install there, with npm or pnpm.`);
}
