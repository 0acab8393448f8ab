// Takes a clone on a machine with only Node and npm to a built workspace.
import { pnpm, run } from './lib/workspace.mjs';

const [major, minor] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`PEAC needs Node 20.19 or later; this is ${process.version}.`);
  process.exit(1);
}

console.error('Installing and building…');
pnpm(['install', '--frozen-lockfile', '--ignore-scripts', '--config.confirmModulesPurge=false'], {
  stdio: 'pipe',
});
run(process.execPath, ['scripts/build.mjs']);
