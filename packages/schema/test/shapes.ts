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

/** The published shapes, by the names of their files in specs/wire. */
export const SHAPES = {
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
