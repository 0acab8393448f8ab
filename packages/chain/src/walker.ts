import { type ErrorCode, type Failure, failure, quote } from '@peac/kernel';
import type { ChainEvent } from './event.js';
import { HashList } from './hash-list.js';

/** The first thing wrong with a chain. */
export interface ChainFault extends Failure {
  /** The sequence number at fault. */
  readonly sequence?: number;
  /** For `E_CHAIN_MISSING`, the sequence numbers that are absent. */
  readonly missing?: { readonly from: number; readonly to: number };
}

export const nameRange = (from: number, to: number): string =>
  from === to ? `Receipt ${from} is` : `Receipts ${from} to ${to} are`;

/** Follows the links of one chain, an event at a time, and keeps the first fault. */
export class ChainWalker {
  first: ChainEvent | undefined;
  last: ChainEvent | undefined;
  fault: ChainFault | undefined;
  /** The first gap, in a chain that may be an excerpt. */
  gap: ChainFault['missing'];
  length = 0;
  readonly #hashes = new HashList();

  constructor(
    private readonly genesis: string,
    private readonly mayHaveGaps: (first: ChainEvent) => boolean,
  ) {}

  get expected(): number {
    return (this.last?.sequence ?? 0) + 1;
  }

  /** A gap is not settled until the end: what seems missing may only be out of order. */
  get settled(): boolean {
    return this.fault !== undefined && this.fault.code !== 'E_CHAIN_MISSING';
  }

  fail(code: ErrorCode, message: string, sequence = this.expected, missing?: ChainFault['missing']): void {
    this.fault ??= { ...failure(code, message), sequence, ...(missing && { missing }) };
  }

  add(event: ChainEvent): void {
    this.first ??= event;
    if (this.fault) this.#revise(event);
    else this.#check(event, this.first);
    if (this.fault) return;
    this.last = event;
    this.length++;
    this.#hashes.push(event.hash);
  }

  #isOwn({ receipt, agentId, trustDomain }: ChainEvent, first: ChainEvent): boolean {
    // One Aevum chain holds the events of many actors.
    return (
      !receipt ||
      (agentId === first.agentId &&
        trustDomain === first.trustDomain &&
        receipt.issuer === first.receipt?.issuer)
    );
  }

  #revise(event: ChainEvent): void {
    const { sequence } = event;
    const { from = 0, to = -1 } = this.fault?.missing ?? {};
    if (sequence < from || sequence > to || !this.#isOwn(event, this.first as ChainEvent)) return;
    this.fault = undefined;
    this.fail('E_CHAIN_REORDERED', `Receipt ${to + 1} stands before receipt ${sequence}.`, from);
  }

  #check(event: ChainEvent, first: ChainEvent): void {
    const { sequence } = event;
    const { expected, last } = this;
    if (!this.#isOwn(event, first)) {
      this.fail(
        'E_CHAIN_FOREIGN',
        `In the place of receipt ${expected} of ${quote(first.agentId)} stands one of ${quote(event.agentId)}, issued by ${quote(event.receipt?.issuer)}.`,
      );
    } else if (sequence < expected) {
      if (this.#hashes.includes(event.hash))
        this.fail('E_CHAIN_REPEATED', `Receipt ${sequence} is there twice.`, sequence);
      else this.fail('E_CHAIN_FORKED', `Two different receipts are signed as number ${sequence}.`, sequence);
    } else if (sequence > expected) {
      const missing = { from: expected, to: sequence - 1 };
      if (this.mayHaveGaps(first)) this.gap ??= missing;
      else this.fail('E_CHAIN_MISSING', `${nameRange(missing.from, missing.to)} missing.`, expected, missing);
    } else if (event.priorHash !== (last?.hash ?? this.genesis)) {
      this.fail(
        'E_CHAIN_FORKED',
        `Receipt ${sequence} follows another receipt than the one before it here, so the agent has signed two histories.`,
      );
    } else if (last && event.receipt && BigInt(event.systemTime) <= BigInt(last.systemTime)) {
      this.fail(
        'E_CHAIN_LINK_INVALID',
        `The clock of receipt ${sequence} is not past that of the one before.`,
      );
    }
  }
}
