import { count } from '../core/words.js';
import type { Checkup } from '../engine/doctor/checkup.js';
import type { Probed } from '../engine/doctor/probe.js';
import { printable } from './printable.js';
import { tableLines } from './table.js';
import { type Colours, indent, paragraphs, section } from './text.js';

export function renderCheckup({ ok, checks }: Checkup, c: Colours): string {
  const marks = { ok: c.green('ok     '), warning: c.yellow('warning'), failed: c.red('FAILED '), unknown: 'unknown' };
  const lines = checks.flatMap(({ name, status, message, fix }) => [
    `${marks[status]} ${printable(`${name}: ${message}`)}`,
    ...indent(fix ? [printable(`Fix: ${fix}`)] : [], 8),
  ]);
  const total = (status: string): number => checks.filter((check) => check.status === status).length;
  const verdict = `${total('failed')} failed, ${count(total('warning'), 'warning')}, ${total('unknown')} unknown.`;
  return paragraphs(lines, [(ok ? c.green : c.red)(`${count(checks.length, 'check')}: ${verdict}`)]);
}

export function renderProbed({ orgType, apiVersion, interrupted, findings, left }: Probed, c: Colours): string {
  const found = findings.flatMap(({ name, value }) => (value === undefined ? [] : [[name, String(value)]]));
  const open = findings.flatMap(({ name, reason }) => (reason === undefined ? [] : printable(`${name}: ${reason}`)));
  const leftovers = left.map(({ kind, label, reason }) => printable(`${kind} "${label}": ${reason}`));
  return paragraphs(
    [c.bold(`Probe of a ${orgType} org, API version ${apiVersion}${interrupted ? ' (interrupted)' : ''}`)],
    found.length > 0 ? tableLines(['Switch', 'Found'], found) : [],
    section(c, 'Could not tell', open),
    section(c, 'Left in the org; delete these by hand', leftovers),
    [
      ...(left.length === 0 ? ['Everything that the probe made has been deleted.'] : []),
      'Salesforce keeps deleted reports, dashboards and documents in the Recycle Bin; their labels begin "sfplan probe".',
    ],
  );
}
