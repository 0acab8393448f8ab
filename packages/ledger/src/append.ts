import { AsyncResource } from 'node:async_hooks';
import {
  buildCrossChainRef,
  type ChainLink,
  type CrossChainRef,
  getChainLink,
  readCrossChainRef,
} from '@peac/chain';
import { CHAIN_EXTENSION_KEY, eventHash, GENESIS_HASH, MerkleTree, tick } from '@peac/chain/log';
import { type Signer, toBase64url, uuidv7 } from '@peac/crypto';
import {
  formatTraceparent,
  isObject,
  PeacError,
  parseTraceparent,
  quote,
  type Wire,
  withoutUndefined,
} from '@peac/kernel';
import {
  type ClaimsInput,
  decodeReceipt,
  type IssuedReceipt,
  issue,
  type ReceiptContext,
  type Telemetry,
  type TelemetryEvent,
} from '@peac/protocol';
import { createReceiptView, getInteraction } from '@peac/schema';
import type { Transaction, Value } from './database.js';
import type { Identity } from './identity.js';
import { findLast, findOwn, subtreeReader } from './queries.js';
import { toRow } from './schema.js';

export interface AppendOptions extends ReceiptContext {
  wire?: Wire;
  telemetry?: Telemetry;
}

export interface AppendedReceipt extends IssuedReceipt {
  readonly sequence: number;
  /** The receipt's trace, to pass on to the agents that this one calls. */
  readonly traceparent: string;
}

/** An append, read at the moment of the call. */
export interface Draft extends Pick<AppendOptions, 'wire' | 'telemetry'> {
  readonly claims: ClaimsInput;
  readonly traceId?: string;
  readonly spanId?: string;
  readonly causationId?: string;
  readonly cited?: CrossChainRef;
}

/** Claims are signed later, and by then the caller may have changed them. What is not plain data stays, to be refused. */
function snapshot(value: unknown, copies = new Map<object, object>(), depth = 0): unknown {
  if (typeof value !== 'object' || value === null || depth > 64) return value;
  const isList = Array.isArray(value);
  if (copies.has(value) || Object.getPrototypeOf(value) !== (isList ? Array : Object).prototype)
    return copies.get(value) ?? value;
  const copy = (isList ? [...value] : { ...value }) as Record<string, unknown>;
  copies.set(value, copy);
  for (const key in copy)
    if (typeof copy[key] === 'object') copy[key] = snapshot(copy[key], copies, depth + 1);
  return copy;
}

function readCause(
  causedBy: AppendOptions['causedBy'],
  self: Identity,
): Pick<Draft, 'traceId' | 'causationId' | 'cited'> {
  if (causedBy === undefined || causedBy === null) return {};
  const jws = isObject(causedBy) ? causedBy.jws : causedBy;
  if (typeof jws !== 'string') {
    const cited = readCrossChainRef(causedBy);
    if (cited) return { cited };
    throw new PeacError(
      'E_CHAIN_LINK_INVALID',
      'causedBy must be a chained receipt, or a reference from buildCrossChainRef.',
    );
  }
  const cited = buildCrossChainRef(jws);
  const { claims } = decodeReceipt(jws);
  const traceId = getChainLink(claims)?.trace_id;
  const isOwn = cited.agent_id === self.agent_id && cited.trust_domain === self.trust_domain;
  return isOwn ? { traceId, causationId: createReceiptView(claims).id } : { traceId, cited };
}

export function toDraft(
  claims: ClaimsInput,
  { traceparent, causedBy, wire, telemetry }: AppendOptions,
  self: Identity,
): Draft {
  if (!isObject(claims as unknown))
    throw new PeacError('E_INVALID_FORMAT', `The claims must be an object, not ${quote(claims)}.`);
  const { extensions = {} } = claims;
  if (!isObject(extensions) || CHAIN_EXTENSION_KEY in extensions) {
    throw new PeacError(
      'E_INVALID_FORMAT',
      `extensions must be an object without ${CHAIN_EXTENSION_KEY}, which the ledger writes.`,
      { pointer: '/extensions' },
    );
  }
  const cause = readCause(causedBy, self);
  const trace = parseTraceparent(traceparent);
  // Signed later, in the writer's own context, where a span would get another request's parent.
  const hooks = telemetry && {
    onIssue: AsyncResource.bind((event: TelemetryEvent) => telemetry.onIssue?.(event)),
  };
  return {
    claims: snapshot(claims) as ClaimsInput,
    wire,
    telemetry: hooks,
    ...cause,
    traceId: trace?.traceId ?? cause.traceId,
    spanId: trace?.spanId,
  };
}

function toAppended({ jws, claims, ref }: IssuedReceipt, link: ChainLink): AppendedReceipt {
  return {
    jws,
    claims,
    ref,
    sequence: link.sequence,
    traceparent: formatTraceparent({ traceId: link.trace_id, spanId: link.span_id, flags: 1 }),
  };
}

const storedLink = (jws: string): ChainLink => getChainLink(decodeReceipt(jws).claims) as ChainLink;

/** The end of the chain. */
export interface Head {
  jws?: string;
  time: bigint;
  readonly tree: MerkleTree;
}

/** The receipts of one transaction: signed one after another, and then inserted together. */
export class Group {
  readonly #rows: Value[][] = [];
  readonly #byInteraction = new Map<string, AppendedReceipt>();
  readonly #episodes = new Map<string, string>();
  readonly #ids = new Set<string | undefined>();

  private constructor(
    private readonly sql: Transaction,
    private readonly self: Identity,
    private readonly signingKey: Signer,
    readonly head: Head,
  ) {}

  /** `known` is the head as this process left it. Another may have appended since. */
  static async begin(sql: Transaction, self: Identity, signingKey: Signer, known?: Head): Promise<Group> {
    const { place = 0, jws } = (await findLast(sql, self.chain)) ?? {};
    if (known && known.jws === jws) return new Group(sql, self, signingKey, known);
    const tree = await MerkleTree.resume(place, subtreeReader(sql, self.chain));
    return new Group(sql, self, signingKey, {
      jws,
      time: jws ? BigInt(storedLink(jws).system_time) : 0n,
      tree,
    });
  }

  async #earlier(interactionId: string): Promise<AppendedReceipt | undefined> {
    const jws = await findOwn(this.sql, this.self.chain, 'interaction_id', interactionId);
    if (jws === undefined) return this.#byInteraction.get(interactionId);
    const { claims, ref } = decodeReceipt(jws);
    return toAppended({ jws, claims, ref }, storedLink(jws));
  }

  async #episodeOf(traceId: string): Promise<string> {
    if (!this.#episodes.has(traceId)) {
      const jws = await findOwn(this.sql, this.self.chain, 'trace_id', traceId);
      this.#episodes.set(traceId, jws ? storedLink(jws).episode_id : uuidv7());
    }
    return this.#episodes.get(traceId) as string;
  }

  #nextLink({ traceId, spanId, causationId, cited }: Draft, episodeId: string): ChainLink {
    const { head, self } = this;
    // A new trace is named after its episode. W3C Trace Context asks only that the last seven bytes be random.
    const digits = episodeId.replaceAll('-', '');
    return withoutUndefined({
      agent_id: self.agent_id,
      trust_domain: self.trust_domain,
      sequence: head.tree.size + 1,
      prior_hash: head.jws === undefined ? GENESIS_HASH : eventHash(head.jws),
      episode_id: episodeId,
      trace_id: traceId ?? digits,
      span_id: spanId ?? digits.slice(16),
      system_time: String(tick(head.time, Date.now(), cited && BigInt(cited.system_time))),
      causation_id: causationId,
      cross_chain_ref: cited,
    });
  }

  /** Gives the receipt, or the error that refuses this draft alone. A fault of the database is thrown. */
  async add(draft: Draft): Promise<AppendedReceipt | Error> {
    const { claims, wire, telemetry, traceId } = draft;
    const interactionId = getInteraction(claims)?.interaction_id;
    const earlier = typeof interactionId === 'string' && (await this.#earlier(interactionId));
    if (earlier) return earlier;
    const { rid, jti, auth } = claims as { rid?: unknown; jti?: unknown; auth?: { rid?: unknown } };
    for (const id of [rid, jti, auth?.rid]) {
      if (
        typeof id !== 'string' ||
        !(this.#ids.has(id) || (await findOwn(this.sql, this.self.chain, 'id', id)))
      )
        continue;
      return new PeacError('E_CLAIM_CONFLICT', `The ledger already has a receipt with the id ${quote(id)}.`);
    }

    const link = this.#nextLink(draft, traceId === undefined ? uuidv7() : await this.#episodeOf(traceId));
    const chained = {
      ...claims,
      extensions: { ...claims.extensions, [CHAIN_EXTENSION_KEY]: link },
    } as ClaimsInput;
    let receipt: AppendedReceipt;
    try {
      receipt = toAppended(
        await issue({
          claims: chained,
          issuer: this.self.issuer,
          signingKey: this.signingKey,
          wire,
          telemetry,
        }),
        link,
      );
    } catch (error) {
      return error instanceof Error
        ? error
        : new PeacError('E_INTERNAL', 'The receipt could not be signed.', { cause: error });
    }

    const { jws, ref } = receipt;
    const view = createReceiptView(receipt.claims);
    const subtrees = this.head.tree.append(jws).map(toBase64url).join('');
    Object.assign(this.head, { jws, time: BigInt(link.system_time) });
    this.#rows.push(
      toRow({
        chain: this.self.chain,
        place: link.sequence,
        jws,
        ref,
        view,
        traceId: link.trace_id,
        subtrees,
      }),
    );
    this.#ids.add(view.id);
    if (interactionId !== undefined) this.#byInteraction.set(interactionId, receipt);
    return receipt;
  }

  insert(): Promise<void> {
    return this.sql.insert('peac_receipts', this.#rows);
  }
}
