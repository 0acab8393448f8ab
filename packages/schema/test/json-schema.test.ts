// specs/wire is generated here, from the zod shapes. After changing a shape: pnpm vitest run -u json-schema
import { expect, test } from 'vitest';
import * as z from 'zod/mini';
import { AgentIdentity } from '../src/evidence/agent-identity.js';
import { GenericAttestation } from '../src/evidence/attestation.js';
import { Attribution } from '../src/evidence/attribution.js';
import { Dispute } from '../src/evidence/dispute.js';
import { Interaction } from '../src/evidence/interaction.js';
import { Workflow, WorkflowSummary } from '../src/evidence/workflow.js';
import { Lifecycle } from '../src/groups/lifecycle.js';
import { OBSERVATION_GROUPS } from '../src/groups/observations.js';
import { CarrierShape } from '../src/receipt/carrier.js';
import { Wire01 } from '../src/receipt/wire-01.js';
import { Wire02 } from '../src/receipt/wire-02.js';

const SHAPES = {
  'receipt-0.1': Wire01,
  'record-0.2': Wire02,
  interaction: Interaction,
  attestation: GenericAttestation,
  'agent-identity': AgentIdentity,
  attribution: Attribution,
  dispute: Dispute,
  workflow: Workflow,
  'workflow-summary': WorkflowSummary,
  'lifecycle-observation': Lifecycle,
  carrier: CarrierShape,
  ...Object.fromEntries(
    Object.entries(OBSERVATION_GROUPS).map(([key, { shape }]) => [key.split('/')[1], shape]),
  ),
};

test.each(Object.entries(SHAPES))('specs/wire/%s.schema.json matches its shape', async (name, shape) => {
  const { $schema, ...rest } = z.toJSONSchema(shape, { io: 'input', target: 'draft-2020-12' });
  const text = `${JSON.stringify({ $schema, title: `PEAC ${name}`, ...rest }, null, 1)}\n`;
  await expect(text).toMatchFileSnapshot(`../../../specs/wire/${name}.schema.json`);
});
