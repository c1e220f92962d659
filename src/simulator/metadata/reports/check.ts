import { checkCount, checkLength } from '../../api.js';
import type { Org } from '../../org/org.js';
import { compileLogic } from '../../reports/filter-logic.js';
import { roleInXml, userInXml } from '../people.js';
import { Refusal } from '../refusal.js';
import { child, children, type Element, flagOf, textOf, textOfEach, texts } from '../xml/element.js';
import { checkColumns, derivedFields, groupedFields, invalidValue } from './columns.js';

function checkFilter(org: Org, filter: Element | undefined): void {
  const criteria = children(filter, 'criteriaItems');
  checkCount('filters', criteria, 20);
  compileLogic(textOf(filter, 'booleanFilter') ?? null, criteria.length);
  if (textOf(filter, 'language') && !org.translationWorkbench)
    throw new Refusal('filters-language: A language can be set only if Translation Workbench is enabled');
  for (const item of criteria) {
    const value = textOf(item, 'value') ?? '';
    if (/record_?type/i.test(textOf(item, 'column') ?? '') && value.startsWith(','))
      throw invalidValue({ place: 'filters-criteriaItems-value', name: value });
  }
}

function checkChart(chart: Element | undefined): void {
  if (!chart) return;
  if (children(chart, 'chartSummaries').length === 0) throw new Refusal('Required field is missing: chartSummaries');
  if (textOf(chart, 'chartType') === 'HorizontalBar' && textOf(chart, 'legendPosition'))
    throw new Refusal('chart-legendPosition: This chart type has no legend');
  if (textOf(chart, 'chartType')?.includes('Stacked') && flagOf(chart, 'showValues'))
    throw new Refusal('chart-showValues: A stacked chart cannot show values');
}

function checkBlocks(report: Element): void {
  const blocks = children(report, 'block');
  if ((textOf(report, 'format') === 'MultiBlock') !== blocks.length > 0)
    throw new Refusal('A report has blocks if, and only if, its format is MultiBlock');
  if (blocks.length === 0) return;
  if (![report, ...blocks].every((each) => child(each, 'blockInfo')))
    throw new Refusal('Required field is missing: blockInfo');
  const ids = blocks.flatMap((block) => textOfEach(block, 'blockInfo', 'blockId')).filter((id) => /^B\d+$/.test(id));
  if (new Set(ids).size < blocks.length) throw new Refusal('Each block needs a blockId of its own, from B0');
}

/** Throws the first reason that a deploy has to refuse a report. */
export function checkReport(org: Org, report: Element): void {
  const parts = [report, ...children(report, 'block')];
  const derived = parts.flatMap(derivedFields);
  const grouped = groupedFields(report);
  if (!textOf(report, 'name')?.trim()) throw new Refusal('Required field is missing: name');
  checkLength('Report Name', textOf(report, 'name'), 40);
  checkLength('Description', textOf(report, 'description'), 255);
  checkBlocks(report);
  for (const part of parts) {
    checkColumns(org, part, derived);
    checkFilter(org, child(part, 'filter'));
  }
  const both = textOfEach(report, 'columns', 'field').find((field) => grouped.includes(field));
  // Real projects hold such reports, and an open schema is there to take real projects.
  if (both && !org.openSchema) throw new Refusal(`You can't include groupings in the selected columns list: ${both}`);
  checkChart(child(report, 'chart'));
  for (const name of texts(report, 'userFilter')) userInXml(org, 'userFilter', name);
  for (const name of texts(report, 'roleHierarchyFilter')) roleInXml(org, 'roleHierarchyFilter', name);
}

/** Whether a report computes the summary that its chart names. */
export function hasSummary(report: Element, summary: Element): boolean {
  const parts = [report, ...children(report, 'block')];
  const name = (textOf(summary, 'column') ?? '').replace(/^B\d+#/, '');
  const aggregate = textOf(summary, 'aggregate');
  const isWanted = (type: string): boolean => aggregate === undefined || type === aggregate;
  return (
    name === 'RowCount' ||
    parts.some(
      (part) =>
        textOfEach(part, 'aggregates', 'developerName').includes(name) ||
        children(part, 'columns').some(
          (column) => textOf(column, 'field') === name && texts(column, 'aggregateTypes').some(isWanted),
        ),
    )
  );
}
