// A dashboard's own elements: who it runs as, its filters and its layout.
import { fileProblem } from '../../../core/diagnostics.js';
import { asObject, type JsonObject } from '../../../core/json.js';
import { sameName } from '../../../core/words.js';
import type { EncodeContext } from '../../../xml/codec.js';
import { type Conversion, integer, oneOf, TEXT_OR_BLANK } from '../../../xml/conversions.js';
import {
  branch,
  type Draft,
  type Field,
  joint,
  leaf,
  readRecord,
  records,
  type Table,
  value,
  writeFields,
  writeRecord,
} from '../../../xml/table.js';
import { childNamed, childrenNamed, childText, type XmlElement } from '../../../xml/tree.js';
import { blankUnlessGiven, FILTER_VALUE, OPERATORS } from '../../xml-fields.js';
import { COLUMN_WIDTH, columnsOf, GRID_COLUMNS, MOST_WIDGETS, ROW_HEIGHT } from '../layout.js';
import { PALETTES, STYLE, usualDashboard } from '../metadata.js';
import { type DashboardSpec, DEPLOYER, runningUser, VIEWER } from '../spec.js';
import { THEME, widgetTable } from './widget.js';

const DASHBOARD_TYPES = ['SpecifiedUser', 'LoggedInUser', 'MyTeamUser'];

/** Who it runs as decides who sees what, so it is never left under `xml`. */
export function withKnownRunningUser(dashboard: XmlElement, file: string): XmlElement {
  const [types, users] = [childrenNamed(dashboard, 'dashboardType'), childrenNamed(dashboard, 'runningUser')];
  if (types.length === 1 && types[0]?.text === 'LoggedInUser')
    return { ...dashboard, children: dashboard.children.filter((child) => !users.includes(child)) };
  const unclear = [
    ...types.filter(({ text, attributes }, i) => i > 0 || attributes || !DASHBOARD_TYPES.includes(text)),
    ...users.filter(
      ({ text, attributes, children }, i) =>
        i > 0 || attributes || children.length > 0 || sameName(text, VIEWER) || sameName(text, DEPLOYER),
    ),
  ][0];
  if (!unclear) return dashboard;
  const message = `sfplan cannot tell whose data this dashboard shows from its ${unclear.name} (${JSON.stringify(unclear.text)}).`;
  throw fileProblem('invalid-xml', file, message, unclear.line);
}

const runAs = ({ deployer }: EncodeContext): Field => ({
  read(parent, dashboard) {
    const type = childText(parent, 'dashboardType');
    const user = childText(parent, 'runningUser') || DEPLOYER;
    dashboard.runAs = type === 'LoggedInUser' ? VIEWER : { user, team: type === 'MyTeamUser' };
  },
  write(dashboard) {
    const who = (dashboard as DashboardSpec).runAs;
    const user = runningUser(who);
    const type = typeof who === 'object' ? 'MyTeamUser' : user ? 'SpecifiedUser' : 'LoggedInUser';
    const named = user && user !== DEPLOYER ? user : deployer;
    return [leaf('dashboardType', type, type === 'SpecifiedUser'), ...(named ? [leaf('runningUser', named)] : [])];
  },
});

const oneValue = blankUnlessGiven('values', 'value', FILTER_VALUE);

const OPTION: Table = {
  fields: [
    value('operator', 'operator', oneOf(`${OPERATORS} between`), 'equals'),
    {
      read(parent, option) {
        if (option.operator !== 'between') return oneValue.read(parent, option);
        const [from, to] = childrenNamed(parent, 'values').map(({ text }) => text);
        // An open end is an empty element.
        Object.assign(option, { from: from || (to ? undefined : ''), to: to || undefined });
      },
      write(option, usual) {
        if (option.operator !== 'between') return oneValue.write(option, usual);
        return [option.from, option.to].map((end) => leaf('values', String(end ?? ''), !option.from && !option.to));
      },
    },
  ],
};

const FILTER: Table = {
  needs: ['name', 'options'],
  fields: [value('name', 'name'), records('dashboardFilterOptions', 'options', OPTION)],
};

const PLACE: Table = {
  needs: ['row', 'column', 'width', 'height'],
  fields: [
    value('rowIndex', 'row', integer(0, 10_000)),
    value('columnIndex', 'column', integer(0, 47)),
    value('colSpan', 'width', integer(1, 48)),
    value('rowSpan', 'height', integer(1, 1000)),
  ],
};
const GRID_SIZE = [
  value('numberOfColumns', 'layout.columns', integer(1, 48), GRID_COLUMNS),
  value('rowHeight', 'layout.rowHeight', integer(1), ROW_HEIGHT),
];
const WIDTH = oneOf('Narrow Medium Wide');
const SECTIONS = ['leftSection', 'middleSection', 'rightSection'];
const sectionsFor = (columns: number): string[] => SECTIONS.filter((_, i) => columns > 2 || i !== 1);

type Widgets = (JsonObject | undefined)[];

function readGrid(grid: XmlElement, dashboard: JsonObject, table: Table): Widgets {
  for (const field of GRID_SIZE) field.read(grid, dashboard);
  return childrenNamed(grid, 'dashboardGridComponents').map((cell) => {
    const [at, component] = [readRecord(PLACE, cell), childNamed(cell, 'dashboardComponent')];
    return at && component && childNamed(component, 'componentType') && { ...readRecord(table, component), at };
  });
}

function writeGrid(dashboard: DashboardSpec, table: Table): Draft[] {
  const cells = (dashboard.widgets ?? []).map((widget) => {
    const children = [...writeFields(PLACE.fields, widget.at, {}), writeRecord(table, 'dashboardComponent', widget)];
    return branch('dashboardGridComponents', children, { record: widget.at });
  });
  const children = [...cells, ...writeFields(GRID_SIZE, dashboard, {})];
  return [branch('dashboardGridLayout', children, { usual: children.every(({ usual }) => usual) })];
}

function readSections(parent: XmlElement, dashboard: JsonObject, table: Table): Widgets {
  const sections = sectionsFor(childNamed(parent, 'middleSection') ? 3 : 2).map((name) => childNamed(parent, name));
  const widths = sections.map((node) => WIDTH.read(childText(node, 'columnSize') ?? '') ?? COLUMN_WIDTH);
  dashboard.layout = { classic: true, columns: sections.length, widths };
  return sections.flatMap((section, column) =>
    childrenNamed(section, 'components').map(
      (node, row) => childNamed(node, 'componentType') && { ...readRecord(table, node), at: { row, column } },
    ),
  );
}

function writeSections({ layout, widgets = [] }: DashboardSpec, table: Table): Draft[] {
  const places = widgets.map(({ at }) => at);
  const columns = Math.max(columnsOf(layout, places), columnsOf({ classic: true }, places));
  return sectionsFor(columns).map((name, column) => {
    const width = layout?.widths?.[column] ?? COLUMN_WIDTH;
    const children = [
      leaf('columnSize', width, width === COLUMN_WIDTH),
      ...widgets.filter(({ at }) => at.column === column).map((widget) => writeRecord(table, 'components', widget)),
    ];
    return branch(name, children, { usual: children.every(({ usual }) => usual) });
  });
}

const layout = (context: EncodeContext): Field => ({
  read(parent, dashboard) {
    const [grid, table] = [childNamed(parent, 'dashboardGridLayout'), widgetTable(dashboard, context)];
    const isClassic =
      SECTIONS.some((name) => childNamed(parent, name)) || childText(parent, 'isGridLayout') === 'false';
    const widgets = grid ? readGrid(grid, dashboard, table) : isClassic ? readSections(parent, dashboard, table) : [];
    if (widgets.length <= MOST_WIDGETS && !widgets.includes(undefined)) dashboard.widgets = widgets as JsonObject[];
  },
  write(dashboard) {
    const isClassic = asObject(dashboard.layout).classic === true;
    const contents = (isClassic ? writeSections : writeGrid)(
      dashboard as DashboardSpec,
      widgetTable(dashboard, context),
    );
    return [leaf('isGridLayout', String(!isClassic), true), ...contents];
  },
});

/** The XML says these twice. */
const twice = (name: string, key: string, { read }: Conversion): Field =>
  joint([name, `dashboard${name.replace('c', 'C')}`], key, {
    read: ([text]) => read(text ?? ''),
    write: (given) => [String(given), String(given)],
  });

export const dashboardTable = (context: EncodeContext): Table => ({
  needs: ['label'],
  usual: usualDashboard,
  fields: [
    value('title', 'label'),
    value('description', 'description'),
    runAs(context),
    twice('chartTheme', 'theme', THEME),
    twice('colorPalette', 'palette', oneOf(PALETTES.join(' '))),
    ...Object.keys(STYLE).map((name) => value(name, `style.${name}`, name === 'titleSize' ? integer() : TEXT_OR_BLANK)),
    records('dashboardFilters', 'filters', FILTER),
    layout(context),
  ],
});
