import type { JsonObject } from '@peac/kernel';

/** One case. specs/conformance/README.md describes the format. */
export interface Vector {
  readonly suite: string;
  readonly id: string;
  readonly class: 'valid' | 'invalid' | 'edge';
  /** The id of the requirement that it tests. */
  readonly requirement: string;
  /** That requirement, in words. */
  readonly requirementText: string;
  readonly operation: string;
  readonly input: JsonObject;
  /** Each member must be in the result, with exactly this value. The result may have others. */
  readonly expected: JsonObject;
}

/** An implementation under test. It answers one request, with `{ unsupported: true }` for what it cannot do. */
export type Implementation = (request: Pick<Vector, 'suite' | 'id' | 'operation' | 'input'>) => unknown;

/** A file of specs/conformance, and how this project's packages perform each of its operations. */
export interface Suite {
  readonly file: {
    readonly requirements: Record<string, string>;
    readonly vectors: readonly object[];
  };
  /** An operation returns a JSON object, or throws `PeacError`, which counts as `{ valid: false, code }`. */
  readonly operations: Record<string, (input: never) => unknown>;
}

export type SuiteLoaders = Record<string, () => Promise<{ suite: Suite }>>;

export interface VectorResult {
  readonly suite: string;
  readonly id: string;
  readonly requirement: string;
  readonly status: 'passed' | 'failed' | 'unsupported';
  /** Why it failed. */
  readonly message?: string;
}

export interface ConformanceReport {
  /** True when nothing failed and something passed. Unsupported vectors are neither. */
  readonly ok: boolean;
  readonly totals: Readonly<Record<VectorResult['status'], number>>;
  readonly results: readonly VectorResult[];
}
