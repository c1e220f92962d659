import type { JsonObject } from '../core/json.js';
import { groupBy } from '../core/lists.js';
import type { TestResult } from '../engine/data/checks.js';
import type { Tested } from '../engine/data/test.js';
import { fromData } from '../xml/data.js';
import type { XmlElement } from '../xml/tree.js';
import { writeXml } from '../xml/write.js';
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
const writable = (text: string): string => printable(text).replace(/[\p{Cs}\ufffe\uffff]/gu, '\ufffd');

function suite(name: string, results: TestResult[]): JsonObject {
  const total = (status: TestResult['status']): number => results.filter((one) => one.status === status).length;
  return {
    '@name': writable(name),
    '@tests': results.length,
    '@failures': total('failed'),
    '@errors': 0,
    '@skipped': total('skipped'),
  };
}

const testCase = ({ address, check, status, message = '' }: TestResult): JsonObject => ({
  '@classname': writable(address),
  '@name': writable(check),
  ...(status !== 'passed' && { [status === 'failed' ? 'failure' : 'skipped']: { '@message': writable(message) } }),
});

export function renderJunit({ results }: Tested): string {
  const byAddress = [...groupBy(results, ({ address }) => address)];
  const testsuite = byAddress.map(([address, cases]) => ({ ...suite(address, cases), testcase: cases.map(testCase) }));
  return writeXml(fromData('testsuites', { ...suite('sfplan', results), testsuite })[0] as XmlElement);
}
