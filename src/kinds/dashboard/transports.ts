// Which of a dashboard's keys and values only one of the two APIs carries.
import { error, type Finding, warning } from '../../core/diagnostics.js';
import { asList, asObject, asText, isObject, type Json, type JsonObject, own } from '../../core/json.js';
import type { Path } from '../../core/path.js';
import { inWords } from '../../core/words.js';
import { metadataOnlyIn, needsMetadata, needsRest, type Part, restOnlyIn } from '../metadata.js';
import { mapsIn } from '../shared.js';
import { writtenLayout } from './layout.js';
import type { Written } from './manifest.js';
import { CHART_VARIANTS, PALETTES, takesPhotos, WIDGET_OPTIONS } from './metadata.js';
import { DEFAULT_PALETTE, showsReport, type Widget } from './spec.js';

const METADATA_TYPES = ['text', 'image', 'columnLine'];

export function partsOf(dashboard: JsonObject): Part[] {
  const parts: Part[] = [];
  function add(path: Path, record: unknown, metadataOnly?: string[], restOnly?: string[]): void {
    if (isObject(record)) parts.push({ path, record, metadataOnly, restOnly });
  }
  add([], dashboard, ['style']);
  add(['layout'], dashboard.layout, ['widths']);
  for (const [i, filter] of mapsIn(dashboard.filters)) {
    add(['filters', i], filter);
    for (const [j, option] of mapsIn(filter.options)) add(['filters', i, 'options', j], option, [], ['label']);
  }
  for (const [i, widget] of mapsIn(dashboard.widgets)) {
    const path = ['widgets', i];
    const { type } = widget;
    add(path, widget, ['reportFolder', 'groupSorts'], type === 'flexTable' ? [] : ['sortBy']);
    for (const key of ['at', 'sortBy']) add([...path, key], widget[key]);
    for (const [j, grouping] of mapsIn(widget.groupBy)) add([...path, 'groupBy', j], grouping, ['inheritSort']);
  }
  return parts;
}

const OPTIONS = [
  ...Object.keys(WIDGET_OPTIONS),
  ...['axisRange', 'breakPoints', 'decimalPrecision', 'displayUnits', 'groupByType', 'legendPosition'],
  ...['showChatterPhotos', 'sortRows', 'summaryAxisLocations', 'tableColumns'],
];
const FLEX_OPTIONS = ['flexTableType', 'useReportTableSetting'];
const CLASSIC_COLUMN = ['column', 'aggregate', 'isPercent', 'scale', 'showTotal', 'showSubTotal', 'sortRows'];
const FLEX_COLUMN = `column type showTotal showSubTotal breakPoint1 breakPoint2 breakPointOrder
  lowRangeColor midRangeColor highRangeColor xml omit`.split(/\s+/);
const CHOICES: Record<string, string[]> = {
  legendPosition: ['Right', 'Bottom', 'OnChart'],
  displayUnits: ['auto', 'whole', 'hundreds', 'thousands', 'millions', 'billions', 'trillions'],
};

function* restOnlyOptions(widget: JsonObject): Generator<[Path, Json]> {
  const type = asText(widget.type) ?? '';
  const options = asObject(widget.options);
  const choices: Record<string, string[]> = {
    ...CHOICES,
    groupByType: Object.keys(own(CHART_VARIANTS, type) ?? { none: '' }),
  };
  for (const [key, value] of Object.entries(options)) {
    const isKnown = OPTIONS.includes(key) || (type === 'flexTable' && FLEX_OPTIONS.includes(key));
    if (value !== undefined && !(isKnown && (own(choices, key)?.includes(String(value)) ?? true))) yield [[key], value];
  }
  const [first, ...others] = asList(options.breakPoints);
  if (others.length > 0 || asList(asObject(first).breaks).length > 3)
    yield [['breakPoints'], options.breakPoints ?? []];
  const keys = type === 'flexTable' ? FLEX_COLUMN : [...CLASSIC_COLUMN, 'xml', 'omit'];
  for (const [i, column] of mapsIn(options.tableColumns))
    for (const [key, value] of Object.entries(column))
      if (value !== undefined && !keys.includes(key)) yield [['tableColumns', i, key], value];
}

/** The values that no element is known to hold. */
export function restOnlyValues(dashboard: JsonObject): [Path, Json][] {
  const found = restOnlyIn(partsOf(dashboard));
  const palette = asText(dashboard.palette) ?? DEFAULT_PALETTE;
  if (![...PALETTES, DEFAULT_PALETTE].includes(palette)) found.push([['palette'], palette]);
  const { classic, columns = 2 } = writtenLayout((dashboard as Written).layout);
  if (classic && columns !== 2 && columns !== 3) found.push([['layout', 'columns'], columns]);
  for (const [i, filter] of mapsIn(dashboard.filters))
    for (const [j, { operator }] of mapsIn(filter.options))
      if (operator === 'within') found.push([['filters', i, 'options', j, 'operator'], operator]);
  for (const [i, widget] of mapsIn(dashboard.widgets))
    for (const [path, value] of restOnlyOptions(widget)) found.push([['widgets', i, 'options', ...path], value]);
  return found;
}

/** Errors for the settings that XML can hold and a deploy refuses. */
export function* checkDeployable(dashboard: JsonObject): Generator<Finding> {
  for (const [i, widget] of mapsIn(dashboard.widgets)) {
    if (widget.type === 'flexTable' && widget.maxRows !== undefined) {
      const message =
        "Salesforce refuses to deploy maxRows on a flexTable. Remove it, and give the widget's report a sortBy and a limit.";
      yield error('invalid-widget', ['widgets', i, 'maxRows'], message);
    }
    if (asObject(widget.options).showChatterPhotos === true && !takesPhotos(widget as Widget)) {
      const message =
        'A deploy takes showChatterPhotos only on a table, or a bar chart that is not grouped or stacked. Remove it.';
      yield error('invalid-widget', ['widgets', i, 'options', 'showChatterPhotos'], message);
    }
  }
}

/** Warnings for the options that a deploy takes, and saves otherwise. */
function* checkOverridden({ type, options }: JsonObject, path: Path): Generator<Finding> {
  const { showValues, combineSmallGroups, groupByType } = asObject(options);
  if (showValues === true && String(groupByType).startsWith('stacked')) {
    const message = 'Salesforce shows no values on a stacked chart, so showValues has no effect. Remove it.';
    yield warning('invalid-widget', [...path, 'options', 'showValues'], message);
  }
  if (combineSmallGroups === true && !['pie', 'donut', 'funnel'].includes(String(type))) {
    const message =
      'Only a pie, donut or funnel puts small groups together, so combineSmallGroups has no effect. Remove it.';
    yield warning('invalid-widget', [...path, 'options', 'combineSmallGroups'], message);
  }
}

export function* checkForRest(dashboard: JsonObject): Generator<Finding> {
  for (const [path] of metadataOnlyIn(partsOf(dashboard))) yield needsMetadata(path);
  for (const [i, { type }] of mapsIn(dashboard.widgets))
    if (METADATA_TYPES.includes(String(type))) yield needsMetadata(['widgets', i, 'type'], `a widget of type ${type}`);
}

export function* checkForMetadata(dashboard: JsonObject): Generator<Finding> {
  for (const [path, value] of restOnlyValues(dashboard)) {
    if (path[0] !== 'palette') yield needsRest(path);
    else
      yield error(
        'invalid-value',
        path,
        `The Metadata API has no palette ${value}. Use ${inWords(PALETTES, 'or', 20)}.`,
      );
  }
  yield* checkDeployable(dashboard);
  const isClassic = writtenLayout((dashboard as Written).layout).classic;
  for (const [i, widget] of mapsIn(dashboard.widgets)) {
    const path = ['widgets', i];
    yield* checkOverridden(widget, path);
    if (isClassic && Number(asObject(widget.at).column) > 2)
      yield error('invalid-widget', [...path, 'at'], 'A classic layout has columns 0, 1 and 2. Move this widget left.');
    if (widget.groupSorts && mapsIn(widget.groupBy).some(([, item]) => item.order ?? item.sortBy ?? item.inheritSort))
      yield error(
        'invalid-widget',
        [...path, 'groupSorts'],
        'Sort groupings in groupBy or in groupSorts, not in both.',
      );
    if (
      widget.autoSelect === true &&
      (widget.measures || widget.groupBy) &&
      showsReport({ type: asText(widget.type) })
    ) {
      const message = 'Salesforce refuses autoSelect beside measures or groupBy. Remove it.';
      yield warning('invalid-widget', [...path, 'autoSelect'], message);
    }
  }
}
