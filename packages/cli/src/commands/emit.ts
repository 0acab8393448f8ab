import { isObject, PeacError } from '@peac/kernel';
import { validateLifecycleObservation } from '@peac/schema';
import { type Command, Option } from 'commander';
import { nameOf, readJson, readSigningKey } from '../input.js';
import { jsonOption, keyOption, nowOption } from '../options.js';
import { formatTime, refuse } from '../output.js';
import { signAndPrint } from '../sign.js';

/** Each member of an observation is a flag of the same name. */
const MEMBERS = {
  event_kind:
    'what happened: approval-requested, approval-granted, approval-denied, evaluation-started, evaluation-completed, experiment-assigned, experiment-result, workflow-transition or mode-observed',
  observed_at: 'when, in RFC 3339 (default: now)',
  subject_ref: 'what it is about; each ref starts with ref:, urn:, did:, peac:, https:// or sha256:',
  approval_ref: 'for approvals',
  approver_ref: 'for approvals: a pseudonym, not an email address',
  result_ref: 'for evaluation-completed and experiment-result',
  experiment_ref: 'for experiments',
  cohort_ref: 'optional, for experiments',
  variant_ref: 'optional, for experiments',
  from_state: 'for workflow-transition',
  to_state: 'for workflow-transition',
  observed_mode: 'for mode-observed: deterministic_script, templated_flow, agent_loop, human_step or hybrid',
  parent_ref: 'optional',
  policy_ref: 'optional',
  rubric_ref: 'optional',
  score_ref: 'optional',
  upstream_artifact_ref: 'optional',
  upstream_artifact_digest: 'optional',
  policy_digest: 'optional',
  result_digest: 'optional',
};

type Options = { key?: string; issuer: string; now?: number; json?: boolean } & Record<string, unknown>;

export function define(command: Command): void {
  const flags = Object.entries(MEMBERS).map(
    ([name, help]) => [name, new Option(`--${name.replaceAll('_', '-')} <value>`, help)] as const,
  );
  const lifecycle = command
    .command('lifecycle')
    .description('sign what an orchestrator reported, as a wire 0.2 record')
    .argument('[file]', 'the observation as JSON, or - for standard input; flags add to it')
    .addOption(keyOption())
    .requiredOption('--issuer <url>', 'who signs: an https origin or a DID')
    .addOption(nowOption())
    .addOption(jsonOption());
  for (const [, flag] of flags) lifecycle.addOption(flag);

  lifecycle.action(async (file: string | undefined, options: Options) => {
    const { key, issuer, now = Math.floor(Date.now() / 1000), json } = options;
    const signingKey = await readSigningKey(key);
    const observation = file === undefined ? {} : await readJson(file);
    if (!isObject(observation))
      throw new PeacError('E_INVALID_FORMAT', `${nameOf(file ?? '')} is not a JSON object.`);
    for (const [name, flag] of flags) {
      const value = options[flag.attributeName()] as string | undefined;
      if (value !== undefined)
        observation[name] = name === 'event_kind' ? value.replace(/^(lifecycle-)?/, 'lifecycle-') : value;
    }
    const result = validateLifecycleObservation({ observed_at: formatTime(now), ...observation });
    if (result.success) await signAndPrint({ claims: result.data, issuer, now, signingKey }, json);
    else result.errors.forEach(refuse);
  });
}
