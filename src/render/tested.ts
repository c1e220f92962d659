import { groupBy } from '../core/lists.js';
import type { TestResult } from '../engine/data/checks.js';
import type { Tested } from '../engine/data/test.js';
import { printable } from './printable.js';
import { type Colours, indent, paragraphs } from './text.js';

export function renderTested({ ok, summary, results }: Tested, c: Colours): string {
  if (results.length === 0) return 'Nothing to test: no dashboard, and no report with checks.\n';
  const marks = { passed: c.green('passed '), failed: c.red('FAILED '), skipped: c.yellow('SKIPPED') };
  const lines = results.flatMap(({ address, check, status, value, message }) => [
    `${marks[status]} ${printable(`${address}: ${check}`)}${status === 'passed' && value !== undefined ? ` (${value})` : ''}`,
    ...indent(message ? [printable(message)] : [], 8),
  ]);
  const totals = `${summary.passed} passed, ${summary.failed} failed, ${summary.skipped} skipped.`;
  const verdict = `Tests: ${totals}${summary.skipped > 0 ? ' A skipped check is not a pass.' : ''}`;
  return paragraphs(lines, [(ok ? c.green : c.red)(verdict)]);
}

/** XML has no way to write control characters, lone surrogates or U+FFFE and U+FFFF. */
const xml = (text: string): string =>
  printable(text)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

function counts(results: TestResult[]): string {
  const total = (status: TestResult['status']): number => results.filter((one) => one.status === status).length;
  return `tests="${results.length}" failures="${total('failed')}" errors="0" skipped="${total('skipped')}"`;
}

function testCase({ address, check, status, message = '' }: TestResult): string[] {
  const opening = `<testcase classname="${xml(address)}" name="${xml(check)}"`;
  if (status === 'passed') return [`${opening}/>`];
  return [
    `${opening}>`,
    `  <${status === 'failed' ? 'failure' : 'skipped'} message="${xml(message)}"/>`,
    '</testcase>',
  ];
}

export function renderJunit({ results }: Tested): string {
  const suites = [...groupBy(results, ({ address }) => address)].flatMap(([address, cases]) => [
    `<testsuite name="${xml(address)}" ${counts(cases)}>`,
    ...indent(cases.flatMap(testCase)),
    '</testsuite>',
  ]);
  return paragraphs([
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="sfplan" ${counts(results)}>`,
    ...indent(suites),
    '</testsuites>',
  ]);
}
