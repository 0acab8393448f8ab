import { parentPort, workerData } from 'node:worker_threads';
import { verifyLocal } from '@peac/protocol';
import { verifyBatch } from './batch.js';
import type { WorkerSetup } from './pool.js';

const { keys, options, keepValid } = workerData as WorkerSetup;

parentPort?.on('message', async ([id, receipts]: [number, string[]]) => {
  const outcome = await verifyBatch(receipts, (jws) => verifyLocal(jws, keys, options), keepValid);
  // JSON text crosses to the other thread in about half the time of a structured clone.
  parentPort?.postMessage([id, JSON.stringify(outcome)]);
});
