import { attempt, type ErrorCode, isObject, type Result } from '@peac/kernel';
import * as z from 'zod';
import { count, distinct, httpsUrl, membersOf, sha256Ref, text, timestamp } from '../primitives.js';
import { assertShape, fault } from '../shape-errors.js';
import { attestationShape } from './attestation-base.js';

export const WORKFLOW_EXTENSION_KEY = 'org.peacprotocol/workflow';
const MAX_PARENTS = 16;

const prefixedId = (prefix: string): z.ZodString =>
  z
    .string()
    .regex(
      new RegExp(`^${prefix}_[a-zA-Z0-9_-]{20,48}$`),
      `must be ${prefix}_ and 20 to 48 letters, digits, _ or -`,
    );

export const Workflow = z.lazy(() =>
  z.strictObject({
    workflow_id: prefixedId('wf'),
    step_id: prefixedId('step'),
    parent_step_ids: distinct(z.array(prefixedId('step')).max(MAX_PARENTS)).optional(),
    orchestrator_id: text(256, 0).optional(),
    orchestrator_receipt_ref: text(256, 0).optional(),
    tool_name: text(256, 0).optional(),
    step_index: count().optional(),
    step_total: z.int().min(1).optional(),
    framework: text(64)
      .regex(/^[a-z][a-z0-9_-]*$/, 'must be a lower-case name such as mcp')
      .optional(),
    prev_receipt_hash: sha256Ref().optional(),
  }),
);
export type WorkflowContext = z.infer<typeof Workflow>;

/** The order of these checks is the reference's, so that a context with several faults gets the same code. */
export function checkWorkflow(value: unknown, base: string): void {
  if (!isObject(value)) throw fault('E_WORKFLOW_CONTEXT_INVALID', base, 'must be an object');
  const checkMember = (name: keyof WorkflowContext, code: ErrorCode): void =>
    assertShape(membersOf(Workflow)[name], value[name], code, `${base}/${name}`);
  const parents = Array.isArray(value.parent_step_ids) ? value.parent_step_ids : [];
  checkMember('workflow_id', 'E_WORKFLOW_ID_INVALID');
  checkMember('step_id', 'E_WORKFLOW_STEP_ID_INVALID');
  if (parents.length > MAX_PARENTS) {
    throw fault(
      'E_WORKFLOW_LIMIT_EXCEEDED',
      `${base}/parent_step_ids`,
      `must have at most ${MAX_PARENTS} items`,
    );
  }
  checkMember('framework', 'E_WORKFLOW_CONTEXT_INVALID');
  checkMember('prev_receipt_hash', 'E_WORKFLOW_CONTEXT_INVALID');
  if (new Set([value.step_id, ...parents]).size <= parents.length) {
    throw fault(
      'E_WORKFLOW_DAG_INVALID',
      `${base}/parent_step_ids`,
      'must not name the step itself, or a parent twice',
    );
  }
  assertShape(Workflow, value, 'E_WORKFLOW_CONTEXT_INVALID', base);
}

/** Checks the context that places a receipt in a workflow. */
export function validateWorkflowContext(input: unknown): Result<{ value: WorkflowContext }> {
  return attempt(() => {
    checkWorkflow(input, '');
    return { value: input as WorkflowContext };
  });
}

const SummaryBody = z.lazy(() =>
  z
    .strictObject({
      workflow_id: prefixedId('wf'),
      status: z.enum(['in_progress', 'completed', 'failed', 'cancelled']),
      started_at: timestamp(),
      completed_at: timestamp().optional(),
      orchestrator_id: text(256, 0),
      agents_involved: z.array(text(256, 0)).max(100),
      receipt_refs: z.array(text(256, 0)).max(10_000).optional(),
      receipt_merkle_root: sha256Ref().optional(),
      receipt_count: count().optional(),
      final_result_hash: sha256Ref().optional(),
      error_context: z
        .strictObject({
          failed_step_id: prefixedId('step'),
          error_code: text(64, 0),
          error_message: text(1024, 0),
        })
        .optional(),
    })
    .refine(
      (body) => body.receipt_refs ?? body.receipt_merkle_root,
      'must have receipt_refs or receipt_merkle_root',
    )
    .refine(
      (body) => !body.receipt_merkle_root || body.receipt_count !== undefined,
      'must have receipt_count with a root',
    ),
);

export const WorkflowSummary = z.lazy(() =>
  attestationShape(z.literal('peac/workflow-summary'), SummaryBody)
    .omit({ ref: true })
    .extend({ issuer: httpsUrl() }),
);
export type WorkflowSummaryAttestation = z.infer<typeof WorkflowSummary>;
