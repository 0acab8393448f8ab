import { existsSync, mkdirSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { quote } from '@peac/kernel';
import Sqlite from 'libsql';
import AsyncSqlite from 'libsql/promise';
import { type Database, LOCK_TIMEOUT_MS, type Transaction, unavailable, type Value } from './database.js';

// SQLite has no queue for its lock, so a process that writes without pause stands back now and then.
const TURN_MS = 200;
const PAUSE_MS = 2;

interface Statement {
  run(values: Value[]): unknown;
  get(values: Value[]): unknown;
  all(values: Value[]): unknown;
}

/** libsql has two interfaces. In the one with promises, `exec` runs on another thread. */
interface Connection {
  readonly inTransaction: boolean;
  prepare(sql: string): Statement | Promise<Statement>;
  exec(sql: string): unknown;
  close(): unknown;
}

/** SQLite's own wait would block the event loop, and with it a transaction of this very process. */
async function whenFree<Outcome>(run: () => Outcome): Promise<Awaited<Outcome>> {
  for (const deadline = Date.now() + LOCK_TIMEOUT_MS; ; await sleep(1)) {
    try {
      return await run();
    } catch (error) {
      if (!/database is locked/.test((error as Error).message) || Date.now() > deadline) throw error;
    }
  }
}

function statementsOf(db: Connection): Transaction {
  // Each is prepared once: libsql frees a statement's memory late.
  const prepared = new Map<string, Statement>();
  async function run<Outcome>(sql: string, use: (statement: Statement) => unknown): Promise<Outcome> {
    if (!prepared.has(sql)) prepared.set(sql, await whenFree(() => db.prepare(sql)));
    return whenFree(() => use(prepared.get(sql) as Statement) as Outcome);
  }
  return {
    all: (sql, ...values) => run(sql, (statement) => statement.all(values)),
    one: (sql, ...values) => run(sql, (statement) => statement.get(values)),
    async insert(table, rows) {
      if (rows[0])
        await run(`INSERT INTO ${table} VALUES (${rows[0].map(() => '?')})`, (statement) =>
          rows.map((row) => statement.run(row)),
        );
    },
  };
}

/** One connection reads, and sees only what is committed. The other writes, and syncs without blocking the event loop. */
async function connect(url: string, create: boolean): Promise<{ reader: Connection; writer: Connection }> {
  if (url === ':memory:') throw new Error('a ledger is durable, so it needs a file');
  // Made absolute, since libsql would take some names for the address of a server.
  const path = resolve(url.startsWith('file://') ? fileURLToPath(url) : url.replace(/^(?:file|sqlite):/, ''));
  if (!create && !existsSync(path)) throw new Error('there is no such file');
  if (create) mkdirSync(dirname(path), { recursive: true });
  const writer = new AsyncSqlite(path, {}) as unknown as Connection;
  try {
    // FULL syncs the log at each commit. With less, a power cut could take back an acknowledged receipt.
    const settings =
      'PRAGMA synchronous = FULL; PRAGMA cache_size = -32768; PRAGMA wal_autocheckpoint = 8192';
    await whenFree(() => writer.exec(create ? `PRAGMA journal_mode = WAL; ${settings}` : settings));
    return { writer, reader: new Sqlite(path) as unknown as Connection };
  } catch (error) {
    writer.close();
    throw error;
  }
}

export async function openSqlite(url: string, create: boolean): Promise<Database> {
  const fail = (cause: unknown): never => {
    throw unavailable(quote(url), cause);
  };
  const { reader, writer } = await connect(url, create).catch(fail);
  const [reading, writing] = [statementsOf(reader), statementsOf(writer)];
  let queue: Promise<unknown> = Promise.resolve();
  let turnStarted = 0;

  function inTurn<Outcome>(work: () => Promise<Outcome>): Promise<Outcome> {
    const outcome = queue.then(work).catch(fail);
    queue = outcome.catch(() => {});
    return outcome;
  }

  async function begin(): Promise<void> {
    const held = performance.now() - turnStarted;
    if (held > TURN_MS && held < 4 * TURN_MS) await sleep(PAUSE_MS);
    if (held > TURN_MS) turnStarted = performance.now();
    await whenFree(() => writer.exec('BEGIN IMMEDIATE'));
  }

  return {
    all: <Row>(text: string, ...values: Value[]) => reading.all<Row>(text, ...values).catch(fail),
    one: <Row>(text: string, ...values: Value[]) => reading.one<Row>(text, ...values).catch(fail),
    hasTable: (name) =>
      reading.one('SELECT name FROM sqlite_master WHERE name = ?', name).then(Boolean, fail),
    transaction: (_, work) =>
      inTurn(async () => {
        await begin();
        try {
          const outcome = await work(writing);
          await writer.exec('COMMIT');
          return outcome;
        } finally {
          // After a full disk, SQLite may have rolled back by itself.
          if (writer.inTransaction) await writer.exec('ROLLBACK');
        }
      }),
    close: () =>
      inTurn(async () => {
        reader.close();
        // libsql lets go of the file only when its statements are collected. This leaves it whole to be copied now.
        if (create) await writing.all('PRAGMA wal_checkpoint(TRUNCATE)').catch(() => {});
        writer.close();
      }),
  };
}
