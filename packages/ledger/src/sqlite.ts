import { existsSync, mkdirSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { quote } from '@peac/kernel';
import Sqlite from 'libsql';
import { type Database, LOCK_TIMEOUT_MS, type Transaction, unavailable, type Value } from './database.js';

// SQLite has no queue for its lock, so a process that writes without pause stands back now and then.
const TURN_MS = 100;
const PAUSE_MS = 2;

/** SQLite's own wait would block the event loop, and with it a transaction of this very process. */
async function whenFree<Outcome>(run: () => Outcome): Promise<Outcome> {
  for (const deadline = Date.now() + LOCK_TIMEOUT_MS; ; await sleep(1)) {
    try {
      return run();
    } catch (error) {
      if (!/database is locked/.test((error as Error).message) || Date.now() > deadline) throw error;
    }
  }
}

function statementsOf(db: Sqlite.Database): Transaction {
  // Each is prepared once: libsql frees a statement's memory late.
  const prepared = new Map<string, Sqlite.Statement<[Value[]]>>();
  function prepare(sql: string): Sqlite.Statement<[Value[]]> {
    if (!prepared.has(sql)) prepared.set(sql, db.prepare<[Value[]]>(sql));
    return prepared.get(sql) as Sqlite.Statement<[Value[]]>;
  }
  return {
    all: <Row>(sql: string, ...values: Value[]) => whenFree(() => prepare(sql).all(values) as Row[]),
    one: <Row>(sql: string, ...values: Value[]) =>
      whenFree(() => prepare(sql).get(values) as Row | undefined),
    async insert(table, rows) {
      if (!rows[0]) return;
      const statement = prepare(`INSERT INTO ${table} VALUES (${rows[0].map(() => '?')})`);
      for (const row of rows) statement.run(row);
    },
  };
}

async function connect(url: string, create: boolean): Promise<Sqlite.Database> {
  // Made absolute, since libsql would take some names for the address of a server.
  const path =
    url === ':memory:'
      ? url
      : resolve(url.startsWith('file://') ? fileURLToPath(url) : url.replace(/^(?:file|sqlite):/, ''));
  if (!create && !existsSync(path)) throw new Error('there is no such file');
  if (create) mkdirSync(dirname(path), { recursive: true });
  const db = new Sqlite(path);
  try {
    // FULL syncs the log at each commit. With less, a power cut could take back an acknowledged receipt.
    await whenFree(() =>
      db.exec(
        `${create ? 'PRAGMA journal_mode = WAL;' : ''} PRAGMA synchronous = FULL; PRAGMA cache_size = -32768; PRAGMA wal_autocheckpoint = 8192`,
      ),
    );
    return db;
  } catch (error) {
    db.close();
    throw error;
  }
}

export async function openSqlite(url: string, create: boolean): Promise<Database> {
  const fail = (cause: unknown): never => {
    throw unavailable(quote(url), cause);
  };
  const db = await connect(url, create).catch(fail);
  const sql = statementsOf(db);
  let queue: Promise<unknown> = Promise.resolve();
  let turnStarted = 0;

  /** There is one connection, so a read in the middle of a transaction would see what may yet be rolled back. */
  function inTurn<Outcome>(work: () => Promise<Outcome>): Promise<Outcome> {
    const outcome = queue.then(work).catch(fail);
    queue = outcome.catch(() => {});
    return outcome;
  }

  async function begin(): Promise<void> {
    const held = performance.now() - turnStarted;
    if (held > TURN_MS && held < 4 * TURN_MS) await sleep(PAUSE_MS);
    if (held > TURN_MS) turnStarted = performance.now();
    await whenFree(() => db.exec('BEGIN IMMEDIATE'));
  }

  return {
    all: (text, ...values) => inTurn(() => sql.all(text, ...values)),
    one: (text, ...values) => inTurn(() => sql.one(text, ...values)),
    hasTable: (name) =>
      inTurn(
        async () => (await sql.one('SELECT name FROM sqlite_master WHERE name = ?', name)) !== undefined,
      ),
    transaction: (_, work) =>
      inTurn(async () => {
        await begin();
        try {
          const outcome = await work(sql);
          db.exec('COMMIT');
          return outcome;
        } finally {
          // After a full disk, SQLite may have rolled back by itself.
          if (db.inTransaction) db.exec('ROLLBACK');
        }
      }),
    close: () =>
      inTurn(async () => {
        // libsql lets go of the file only when its statements are collected. This leaves it whole to be copied now.
        if (create) await sql.all('PRAGMA wal_checkpoint(TRUNCATE)').catch(() => {});
        db.close();
      }),
  };
}
