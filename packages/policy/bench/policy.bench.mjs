// A decision under 100 rules, where only the last one matches.
import { evaluate, parsePolicy } from '@peac/policy';
import { bareCases, interleave, median, ratio, SMOKE, target } from '../../../scripts/bench/lib.mjs';

const rules = Array.from({ length: 100 }, (_, index) => ({
  id: `rule-${index}`,
  match: {
    purpose: ['train', 'inference'],
    subject_type: ['org', 'agent'],
    licensing_mode: 'licensed',
    subject: { id: `customer-${index}` },
  },
  decision: 'allow',
}));
const policy = parsePolicy({ version: 'peac-policy/0.1', rules });
const request = {
  purposes: ['inference'],
  subjectType: 'agent',
  licensingMode: 'licensed',
  subjectId: 'customer-99',
};
if (evaluate(policy, request).rule !== 'rule-99') throw new Error('Another rule decided.');

const times = await interleave(
  { bare: bareCases().verify, decide: { run: () => evaluate(policy, request) } },
  SMOKE ? { rounds: 1, calls: 50 } : { rounds: 11, calls: 3000 },
);
console.log(
  `a decision ${median(times.decide).toFixed(1)} µs, a bare verify ${median(times.bare).toFixed(1)} µs`,
);
target('a decision under 100 rules, to a bare verify', ratio(times.decide, times.bare), { atMost: 0.1 });
