import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const SOURCE_CONDITION = '@peac/source';

export const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
export const jsonText = (value) => `${JSON.stringify(value, null, 2)}\n`;

/** Every folder of packages/ that has a manifest, so that no script keeps a list of its own. */
export function listPackages() {
  return readdirSync(join(root, 'packages'))
    .sort()
    .map((name) => ({ name, dir: join(root, 'packages', name) }))
    .filter(({ dir }) => existsSync(join(dir, 'package.json')))
    .map((entry) => ({ ...entry, manifest: readJson(join(entry.dir, 'package.json')) }));
}

/** Runs a command to its end and throws unless it succeeds. Returns its output when that is piped. */
export function run(command, args, options = {}) {
  // On Windows npm and npx are batch files, which only a shell can start.
  const shell = process.platform === 'win32' && /^np[mx]$/.test(command);
  const result = spawnSync(command, args, {
    cwd: root,
    stdio: 'inherit',
    encoding: 'utf8',
    shell,
    ...options,
  });
  if (result.status !== 0) {
    const output = `${result.error?.message ?? ''}${result.stdout ?? ''}${result.stderr ?? ''}`;
    throw new Error(`${command} ${args.join(' ')} failed\n${output}`);
  }
  return result.stdout;
}

/** The pinned pnpm: the checkout's own once installed, else fetched by npx. */
export function pnpm(args, options) {
  const { packageManager } = readJson(join(root, 'package.json'));
  const installed = join(root, 'node_modules/pnpm/bin/pnpm.cjs');
  return existsSync(installed)
    ? run(process.execPath, [installed, ...args], options)
    : run('npx', ['--yes', packageManager, ...args], options);
}

/** Every module that a user can import, such as `@peac/conformance/node`, with its source file. */
export function entryPoints() {
  return listPackages().flatMap(({ dir, manifest }) =>
    Object.entries(manifest.exports)
      .filter(([, target]) => target[SOURCE_CONDITION])
      .map(([subpath, { [SOURCE_CONDITION]: source }]) => ({
        specifier: manifest.name + subpath.slice(1),
        source: join(dir, source.node ?? source.default ?? source),
      })),
  );
}
