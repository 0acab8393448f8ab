import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Signer } from '@peac/crypto';
import { PeacError } from '@peac/kernel';
import { type AppendedReceipt, type Draft, Group, type Head } from './append.js';
import type { Database } from './database.js';
import type { Identity } from './identity.js';

const MAX_WAITING = 100_000;
const MAX_GROUP = 256;
// A slow signer, such as a KMS, must not keep other processes from the chain for long.
const MAX_GROUP_MS = 250;

interface Waiting {
  readonly draft: Draft;
  resolve(receipt: AppendedReceipt): void;
  reject(error: unknown): void;
}

/** Commits the appends that are waiting in one transaction, so that they share one sync to disk. */
export class Writer {
  #waiting: Waiting[] = [];
  #draining: Promise<void> | undefined;
  #head: Head | undefined;

  constructor(
    private readonly db: Database,
    private readonly self: Identity,
    private readonly signingKey: Signer,
  ) {}

  append(draft: Draft): Promise<AppendedReceipt> {
    if (this.#waiting.length >= MAX_WAITING)
      throw new PeacError('E_LEDGER_UNAVAILABLE', `${MAX_WAITING} appends are waiting already.`);
    this.#draining ??= this.#drain();
    return new Promise((resolve, reject) => this.#waiting.push({ draft, resolve, reject }));
  }

  async idle(): Promise<void> {
    await this.#draining;
  }

  async #drain(): Promise<void> {
    do {
      // Lets in the appends of this turn of the event loop, and those that the last commit gave rise to.
      await nextTurn();
      await this.#commit();
    } while (this.#waiting.length > 0);
    this.#draining = undefined;
  }

  async #commit(): Promise<void> {
    const known = this.#head;
    const outcomes: (AppendedReceipt | Error)[] = [];
    // The group moves the head as it signs, so after a failure that head is not the database's.
    this.#head = undefined;
    try {
      this.#head = await this.db.transaction(this.self.chain, async (sql) => {
        const group = await Group.begin(sql, this.self, this.signingKey, known);
        const deadline = performance.now() + MAX_GROUP_MS;
        for (const { draft } of this.#waiting.slice(0, MAX_GROUP)) {
          outcomes.push(await group.add(draft));
          if (performance.now() > deadline) break;
        }
        await group.insert();
        return group.head;
      });
    } catch (error) {
      // All that wait are told now, rather than each group after its own time-out.
      for (const { reject } of this.#waiting.splice(0)) reject(error);
      return;
    }
    for (const [index, { resolve, reject }] of this.#waiting.splice(0, outcomes.length).entries()) {
      const outcome = outcomes[index] as AppendedReceipt | Error;
      if (outcome instanceof Error) reject(outcome);
      else resolve(outcome);
    }
  }
}
