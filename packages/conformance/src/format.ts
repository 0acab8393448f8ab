import { PeacError, printable, quote } from '@peac/kernel';
import { tally } from './run.js';
import type { ConformanceReport, VectorResult } from './types.js';

export type ReportFormat = 'table' | 'json' | 'junit';

function bySuite({ results }: ConformanceReport): [string, VectorResult[]][] {
  return [...new Set(results.map(({ suite }) => suite))].map((name) => [
    name,
    results.filter(({ suite }) => suite === name),
  ]);
}

function table(report: ConformanceReport): string[] {
  const row = (name: string, ...cells: (string | number)[]): string =>
    name.padEnd(18) + cells.map((cell) => String(cell).padStart(13)).join('');
  const { passed, failed, unsupported } = report.totals;
  return [
    row('suite', 'passed', 'failed', 'unsupported'),
    ...bySuite(report).map(([name, results]) => row(name, ...Object.values(tally(results)))),
    '',
    ...report.results
      .filter(({ status }) => status === 'failed')
      .map(({ suite, id, requirement, message }) =>
        printable(`FAILED ${suite}/${id} (${requirement}): ${message}`),
      ),
    `${passed} passed, ${failed} failed, ${unsupported} unsupported${passed + failed === 0 ? ': nothing was tested' : ''}`,
  ];
}

// XML 1.0 cannot hold control characters or U+FFFE and U+FFFF, even as references.
const xml = (text: string): string =>
  printable(text)
    .replace(/[\ufffe\uffff]/g, '?')
    .replace(/[<>&"]/g, (char) => `&#${char.charCodeAt(0)};`);

function junit(report: ConformanceReport): string[] {
  const counts = (results: readonly VectorResult[]): string => {
    const { failed, unsupported } = tally(results);
    return `tests="${results.length}" failures="${failed}" skipped="${unsupported}"`;
  };
  const testCase = ({ suite, id, status, message = '' }: VectorResult): string => {
    const body = {
      passed: '',
      failed: `<failure message="${xml(message)}"/>`,
      unsupported: '<skipped message="unsupported"/>',
    };
    return `    <testcase classname="${xml(suite)}" name="${xml(id)}">${body[status]}</testcase>`;
  };
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="PEAC conformance" ${counts(report.results)}>`,
    ...bySuite(report).flatMap(([name, results]) => [
      `  <testsuite name="${xml(name)}" ${counts(results)}>`,
      ...results.map(testCase),
      '  </testsuite>',
    ]),
    '</testsuites>',
  ];
}

const json = (report: ConformanceReport): string[] =>
  JSON.stringify(report, null, 2).split('\n').map(printable);

/** A report as a table for a person, as JSON, or as JUnit XML for a CI system. */
export function formatReport(report: ConformanceReport, format: ReportFormat = 'table'): string {
  const formats = { table, json, junit };
  if (!Object.hasOwn(formats, format))
    throw new PeacError('E_INVALID_CONFIG', `The format must be table, json or junit, not ${quote(format)}.`);
  return `${formats[format](report).join('\n')}\n`;
}
