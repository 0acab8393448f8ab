import { sha256Ref } from '@peac/crypto';
import { PeacError } from '@peac/kernel';
import type { ReceiptView } from '@peac/schema';
import type { Database, Sql, Value } from './database.js';

/** Entry n takes a database from version n to n + 1. A released entry is never changed. */
const MIGRATIONS: readonly (readonly string[])[] = [
  [
    'CREATE TABLE peac_chains (chain BIGINT PRIMARY KEY, issuer TEXT NOT NULL, trust_domain TEXT NOT NULL, agent_id TEXT NOT NULL)',
    // `jwks` holds one public key or one revocation. `own` is 0 for those of other issuers.
    'CREATE TABLE peac_keys (chain BIGINT NOT NULL, jwks TEXT NOT NULL, own INTEGER NOT NULL, added_at BIGINT NOT NULL, PRIMARY KEY (chain, jwks))',
    // `place` is the sequence of a receipt in the chain, and counts down from -1 for those received from others.
    // `subtrees` holds, in base64url, the hashes of the Merkle subtrees that the receipt completes.
    `CREATE TABLE peac_receipts (chain BIGINT NOT NULL, place BIGINT NOT NULL, ref_key BIGINT NOT NULL, id TEXT NOT NULL,
      issued_at BIGINT NOT NULL, trace_id TEXT, payment_reference TEXT, interaction_id TEXT, subtrees TEXT, jws TEXT NOT NULL,
      PRIMARY KEY (chain, place))`,
    'CREATE INDEX peac_by_ref ON peac_receipts (ref_key)',
    'CREATE INDEX peac_by_id ON peac_receipts (chain, id, place)',
    'CREATE INDEX peac_by_time ON peac_receipts (chain, issued_at, place)',
    'CREATE INDEX peac_by_trace ON peac_receipts (chain, trace_id, place)',
    'CREATE INDEX peac_by_payment ON peac_receipts (chain, payment_reference, place) WHERE payment_reference IS NOT NULL',
    'CREATE UNIQUE INDEX peac_by_interaction ON peac_receipts (chain, interaction_id) WHERE interaction_id IS NOT NULL',
  ],
];

const SCHEMA_LOCK = 0x7065_6163;

async function versionOf(sql: Sql): Promise<number> {
  const version =
    (await sql.one<{ version: number | null }>('SELECT MAX(version) AS version FROM peac_schema'))?.version ??
    0;
  if (version <= MIGRATIONS.length) return version;
  throw new PeacError(
    'E_LEDGER_VERSION',
    `The ledger has schema version ${version}, and this release reads up to ${MIGRATIONS.length}. Upgrade @peac/ledger.`,
  );
}

/** Brings the schema up to date. Returns false, having changed nothing, when there is none and `create` is false. */
export async function migrate(db: Database, create: boolean): Promise<boolean> {
  const exists = await db.hasTable('peac_schema');
  if (exists ? (await versionOf(db)) === MIGRATIONS.length : !create) return exists;
  await db.transaction(SCHEMA_LOCK, async (sql) => {
    await sql.all('CREATE TABLE IF NOT EXISTS peac_schema (version INTEGER PRIMARY KEY)');
    for (let version = await versionOf(sql); version < MIGRATIONS.length; version++) {
      for (const statement of MIGRATIONS[version] ?? []) await sql.all(statement);
      await sql.insert('peac_schema', [[version + 1]]);
    }
  });
  return true;
}

/** The first 48 bits of a `sha256:` digest. As an index it takes a seventh of the room; a look-up compares the rest. */
export const shortKey = (ref: string): number => Number.parseInt(ref.slice(7, 19), 16);

/** Text as both databases can index it: with no NUL or lone surrogate, and not too long. */
export function indexable(text: string | undefined): string | null {
  if (text === undefined) return null;
  const escaped = JSON.stringify(text).slice(1, -1);
  return escaped.length > 256 ? `"${sha256Ref(escaped)}` : escaped;
}

export interface StoredReceipt {
  readonly chain: number;
  readonly place: number;
  readonly jws: string;
  readonly ref: string;
  readonly view: ReceiptView;
  readonly traceId?: string;
  readonly subtrees?: string;
}

export function toRow({ chain, place, jws, ref, view, traceId, subtrees }: StoredReceipt): Value[] {
  const payment = view.payment?.reference ?? view.interaction?.refs?.payment_reference;
  // Another agent's interaction ids are its own affair, and must not stand in the way of ours.
  const interaction = place > 0 ? view.interaction?.interaction_id : undefined;
  return [
    chain,
    place,
    shortKey(ref),
    indexable(view.id ?? ref),
    view.issuedAt,
    traceId ?? null,
    indexable(payment),
    indexable(interaction),
    subtrees ?? null,
    jws,
  ];
}
