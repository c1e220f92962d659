import { checkCount, checkLength } from '../../api.js';
import type { Actor } from '../../org/org.js';
import type { Report } from '../../org/records.js';
import { itemAt } from '../names.js';
import { noSuch } from '../people.js';
import { Refusal } from '../refusal.js';
import { adoptColumns, derivedFields, invalidValue } from '../reports/columns.js';
import { isWholeMeasure, spellingFor } from '../reports/spelling.js';
import { reportXml } from '../reports/to-xml.js';
import { child, children, type Element, flagOf, textOf, textOfEach, texts } from '../xml/element.js';
import { familyOf, hasIndicators, isChart, typeOf } from './widgets.js';

/** The sample org's one image. */
const SAMPLE_ASSET = 'Sample_Logo';

export function checkDashboard(dashboard: Element): void {
  if (!textOf(dashboard, 'title')?.trim()) throw new Refusal('Required field is missing: title');
  checkLength('Title', textOf(dashboard, 'title'), 80);
  checkLength('Description', textOf(dashboard, 'description'), 255);
  const filters = children(dashboard, 'dashboardFilters');
  checkCount('dashboard filters', filters, 5);
  for (const filter of filters) {
    const options = children(filter, 'dashboardFilterOptions');
    checkCount('filter options', options, 50);
    for (const option of options) {
      const { length } = texts(option, 'values');
      const operator = textOf(option, 'operator');
      if (operator === 'between' ? length !== 2 : length > 1)
        throw new Refusal(
          `Wrong number of values for the operator ${operator} in the filter ${textOf(filter, 'name')}`,
        );
    }
  }
}

function requiredElements(family: string | undefined): string[] {
  if (isChart(family)) return ['report', 'sortBy', 'chartAxisRange'];
  if (hasIndicators(family)) return ['report', 'indicatorLowColor', 'indicatorMiddleColor', 'indicatorHighColor'];
  return family ? ['report'] : [];
}

function checkSettings(widget: Element): void {
  const family = familyOf(widget);
  const missing = requiredElements(family).find((name) => textOf(widget, name) === undefined);
  if (missing) throw new Refusal(`${typeOf(widget)} dashboard components require the ${missing} attribute`);
  if (family === 'FlexTable' && !child(child(widget, 'flexComponentProperties'), 'flexTableSortInfo'))
    throw new Refusal('FlexTable dashboard components require the flexTableSortInfo attribute');
  if (family === 'FlexTable' && textOf(widget, 'maxValuesDisplayed') !== undefined)
    throw new Refusal('FlexTable dashboard components do not take the maxValuesDisplayed attribute');
  if (family === 'Bar' && typeOf(widget) !== 'Bar' && textOf(widget, 'showPicturesOnCharts') !== undefined)
    throw new Refusal(`${typeOf(widget)} dashboard components do not take the showPicturesOnCharts attribute`);
  const summaries = children(widget, 'chartSummary');
  const chooses = summaries.length > 0 || texts(widget, 'groupingColumn').length > 0;
  if (chooses && flagOf(widget, 'autoselectColumnsFromReport') !== false)
    throw new Refusal('chartSummary and groupingColumn cannot be set unless autoselectColumnsFromReport is false');
  for (const summary of summaries) {
    const column = textOf(summary, 'column') ?? '';
    if (isWholeMeasure(column) && textOf(summary, 'aggregate')) throw new Refusal(`${column} takes no aggregate`);
  }
}

function checkImage({ org }: Actor, widget: Element): void {
  const info = textOf(child(widget, 'dashboardComponentContents'), 'additionalInfo') ?? '';
  const asset = /"fileAssetName"\s*:\s*"([^"]*)"/.exec(info)?.[1] ?? '';
  if (!org.openSchema && asset !== SAMPLE_ASSET) throw noSuch('additionalInfo', 'ContentAsset', asset);
}

function checkFilterColumns({ org }: Actor, report: Report, names: string[]): void {
  if (names.length === 0) return;
  const typeName = report.definition.reportType.type;
  const derived = derivedFields(reportXml(org, report));
  const uses = names
    .filter((name) => !derived.includes(name))
    .map((name) => ({ place: 'dashboardFilterColumns', name }));
  if (org.openSchema) adoptColumns(org, typeName, uses);
  const { column } = spellingFor(org, typeName);
  const unknown = uses.find(({ name }) => !column(name));
  if (unknown) throw invalidValue(unknown);
}

/** Throws the first reason that a deploy has to refuse a widget. Gives its report, if it has one. */
export function checkWidget(actor: Actor, widget: Element, filterCount: number): Report | undefined {
  checkSettings(widget);
  if (typeOf(widget) === 'Image') checkImage(actor, widget);
  const path = textOf(widget, 'report');
  const report = path === undefined ? undefined : itemAt(actor, 'Report', actor.org.reports, path);
  if (path !== undefined && !report) throw noSuch('report', 'Report', path);
  const columns = textOfEach(widget, 'dashboardFilterColumns', 'column');
  if (columns.length !== (report ? filterCount : 0)) throw new Refusal('Wrong number of dashboardFilterColumns');
  if (report) checkFilterColumns(actor, report, columns);
  return report;
}
