import { PeacError, quote } from '@peac/kernel';

/** Remembers what has been used: receipts, nonces, webhook deliveries. Replicas must share one. */
export interface ReplayStore {
  /**
   * Records `key` until `expiresAt`, and says whether this was its first use. It must be atomic: of many
   * simultaneous calls, one gets true. If it cannot tell, it must throw. Times are Unix seconds, and
   * `expiresAt` may be `Infinity`.
   */
  use(key: string, expiresAt: number, now: number): boolean | Promise<boolean>;
}

/** Asks a store, failing closed: only `true` is a first use, and any error is `E_REPLAY_STORE_UNAVAILABLE`. */
export async function useOnce(
  store: ReplayStore,
  key: string,
  expiresAt: number,
  now: number,
): Promise<boolean> {
  try {
    return (await store.use(key, expiresAt, now)) === true;
  } catch (cause) {
    if (cause instanceof PeacError) throw cause;
    throw new PeacError(
      'E_REPLAY_STORE_UNAVAILABLE',
      'The replay store failed, so first use cannot be shown.',
      { cause },
    );
  }
}

/** A store for one process. When full it refuses new keys: forgetting a live one would let it be used again. */
export function createMemoryReplayStore({ maxEntries = 100_000 }: { maxEntries?: number } = {}): ReplayStore {
  if (!Number.isInteger(maxEntries) || maxEntries < 1) {
    throw new PeacError(
      'E_INVALID_CONFIG',
      `maxEntries must be a whole number from 1, not ${quote(maxEntries)}.`,
    );
  }
  const expiries = new Map<string, number>();
  let earliest = Number.POSITIVE_INFINITY;

  function sweep(now: number): void {
    earliest = Number.POSITIVE_INFINITY;
    for (const [key, expiry] of expiries) {
      if (expiry <= now) expiries.delete(key);
      else earliest = Math.min(earliest, expiry);
    }
  }

  return {
    use(key, expiresAt, now) {
      if ((expiries.get(key) ?? now) > now) return false;
      if (expiries.size >= maxEntries && earliest <= now) sweep(now);
      if (expiries.size >= maxEntries) {
        throw new PeacError(
          'E_REPLAY_STORE_UNAVAILABLE',
          `The replay store is full at ${maxEntries} live entries. Raise maxEntries, or share a larger store.`,
        );
      }
      expiries.set(key, expiresAt);
      earliest = Math.min(earliest, expiresAt);
      return true;
    },
  };
}
