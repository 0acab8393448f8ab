// Usage: pnpm fuzz [--runs 1000000] [--seed 1] [TARGET…]. Feeds mutated input to the parsers of the built packages.
// Each target runs in a thread, so that this one can stop it when it hangs or outgrows its memory.
import { once } from 'node:events';
import { parseArgs } from 'node:util';
import { isMainThread, Worker, workerData } from 'node:worker_threads';
import { createMutator } from './mutate.mjs';
import { TARGETS } from './targets.mjs';

const MAX_HEAP_MB = 128;
// The heap's limit does not cover buffers.
const MAX_PROCESS_MB = 512;
const HANG_SECONDS = 10;

async function fuzz({ name, runs, seed, progress }) {
  const { seeds, check } = await TARGETS[name]();
  const mutator = createMutator(seed, seeds);
  for (let run = 0; run < runs; run++) {
    Atomics.store(progress, 0, run);
    // The seeds go first as they are, and must be accepted, or refusing everything would pass.
    const input = seeds[run] ?? mutator.next();
    try {
      if (await check(input, mutator)) progress[1]++;
      else if (run < seeds.length) throw new Error('A seed was refused.');
    } catch (error) {
      throw new Error(`${error.stack}\nThe input, in base64: ${input.toString('base64')}`);
    }
  }
}

async function supervise(name, runs, seed) {
  const progress = new Int32Array(new SharedArrayBuffer(8));
  const worker = new Worker(new URL(import.meta.url), {
    workerData: { name, runs, seed, progress },
    resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MB },
  });
  let last = { run: -1, at: 0 };
  const watch = setInterval(() => {
    const run = Atomics.load(progress, 0);
    if (run !== last.run) last = { run, at: Date.now() };
    if (Date.now() - last.at > HANG_SECONDS * 1000) worker.emit('error', new Error('It hangs.'));
    if (process.memoryUsage.rss() > MAX_PROCESS_MB * 2 ** 20)
      worker.emit('error', new Error('It takes too much memory.'));
  }, 100);
  try {
    await once(worker, 'exit');
    console.log(`${name}: ${runs} inputs, of which ${progress[1]} were accepted; no fault.`);
  } catch (error) {
    console.error(`${name}: input ${progress[0]} of seed ${seed} fails. ${error.message}`);
    process.exitCode = 1;
  } finally {
    clearInterval(watch);
    await worker.terminate();
  }
}

if (isMainThread) {
  const { values, positionals } = parseArgs({
    options: { runs: { type: 'string', default: '1000000' }, seed: { type: 'string', default: '1' } },
    allowPositionals: true,
  });
  const [runs, seed] = [Number(values.runs), Number(values.seed)];
  if (!(runs > 0) || !Number.isInteger(seed) || !positionals.every((name) => Object.hasOwn(TARGETS, name))) {
    console.error(`--runs and --seed are numbers, and the targets are ${Object.keys(TARGETS).join(', ')}.`);
    process.exit(2);
  }
  for (const name of positionals.length > 0 ? positionals : Object.keys(TARGETS))
    await supervise(name, runs, seed);
} else await fuzz(workerData);
