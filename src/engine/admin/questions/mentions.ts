// Where one definition names a column, a report type or a person.
import { asObject, asObjects, asText, asTexts, isObject, type Json } from '../../../core/json.js';
import { refsOf } from '../../../core/kind.js';
import type { Path } from '../../../core/path.js';
import type { Spec } from '../../../core/plan.js';
import { parseRecipient, RECIPIENTS, sharesOf } from '../../../core/shares.js';
import { type DashboardSpec, runningUser } from '../../../kinds/dashboard/spec.js';
import { canonicalMeasure, summarised } from '../../../kinds/measures.js';
import type { NotificationSpec } from '../../../kinds/notification/spec.js';
import { columnsNamed } from '../../../kinds/report/columns.js';
import { report } from '../../../kinds/report/index.js';
import type { Block, ReportSpec } from '../../../kinds/report/spec.js';
import type { ReportTypeSpec } from '../../../kinds/report-type/spec.js';
import { mapDefined } from '../../../kinds/shared.js';

/** `name` is what the definition says, and `use` what for. `detail` is for a person to read, in place of the name. */
export type Mention = { use: string; name: string; path: Path; detail?: string };

const mention = (use: string, name: string | undefined, ...path: Path): Mention[] =>
  name ? [{ use, name, path }] : [];

/** Every map in a value, at any depth. */
function* mapsWithin(value: Json | undefined, path: Path = []): Generator<[Spec, Path]> {
  if (isObject(value)) yield [value, path];
  const inner = Array.isArray(value) ? [...value.entries()] : Object.entries(asObject(value));
  for (const [key, item] of inner) if (typeof item === 'object') yield* mapsWithin(item, [...path, key]);
}

/** A table names a summary as the API does: s!AMOUNT. */
const columnOf = (name: string): string => summarised(canonicalMeasure(name)) ?? name;

function dashboardColumns({ widgets = [] }: DashboardSpec): Mention[] {
  return widgets.flatMap(({ groupBy = [], measures = [], sortBy, filterColumns = {}, options }, i) => [
    ...groupBy.flatMap(({ column }) => mention('grouping', column, 'widgets', i, 'groupBy')),
    ...measures.flatMap((measure) => mention('measure', summarised(measure), 'widgets', i, 'measures')),
    ...mention('sort', mapDefined(sortBy?.column, columnOf), 'widgets', i, 'sortBy'),
    ...Object.values(filterColumns).flatMap((column) => mention('filter', column, 'widgets', i, 'filterColumns')),
    ...asObjects(options?.tableColumns).flatMap(({ column }) =>
      mention('column', mapDefined(asText(column), columnOf), 'widgets', i, 'options'),
    ),
  ]);
}

const conditionColumns = ({ when }: NotificationSpec): Mention[] =>
  Array.isArray(when) ? when.flatMap(({ measure }, i) => mention('condition', summarised(measure), 'when', i)) : [];

/** A report's, or those of one block of a joined report. */
function blockColumns(block: Block, ...at: Path): Mention[] {
  const highlights = (key: 'highlights' | 'colorRanges'): Mention[] =>
    (block[key] ?? []).flatMap(({ measure }, i) => mention('highlight', summarised(measure), ...at, key, i));
  return [
    ...columnsNamed({ ...block, folder: '' }).flatMap(({ column, use, path }) => mention(use, column, ...at, ...path)),
    ...highlights('highlights'),
    ...highlights('colorRanges'),
  ];
}

const reportColumns = (spec: ReportSpec): Mention[] => [
  ...blockColumns(spec),
  ...(spec.blocks ?? []).flatMap((block, i) => blockColumns(block, 'blocks', i)),
];

const typeColumns = ({ sections = [] }: ReportTypeSpec): Mention[] =>
  sections.flatMap(({ table, columns = [] }, i) =>
    columns.flatMap((column, j) =>
      mention('column', `${column.table ?? table}$${column.field}`, 'sections', i, 'columns', j),
    ),
  );

const UNNAMED = ['xml', 'extra', 'dashboardSetting'];

/** What sfplan has no key for can name a column too. Any text there that has a column's form is taken for one. */
const unnamedColumns = (spec: Spec): Mention[] =>
  [...mapsWithin(spec)]
    .filter(([, path]) => path.some((key) => UNNAMED.includes(String(key))))
    .flatMap(([map, path]) =>
      asTexts(Object.values(map).flat())
        .map(columnOf)
        .filter((text) => /^[A-Z][A-Z\d_]+$|^\w+[.$][\w.$]+$/.test(text))
        .flatMap((text) => mention('setting', text, ...path)),
    );

const COLUMNS: Record<string, (spec: never) => Mention[]> = {
  'report-type': typeColumns,
  report: reportColumns,
  dashboard: dashboardColumns,
  notification: conditionColumns,
};

export const columnsIn = (kind: string, spec: Spec): Mention[] => [
  ...(COLUMNS[kind]?.(spec as never) ?? []),
  ...unnamedColumns(spec),
];

export const typesIn = (kind: string, spec: Spec): Mention[] =>
  kind === 'report'
    ? [
        ...mention('type', asText(spec.type), 'type'),
        ...asObjects(spec.blocks).flatMap(({ type }, i) => mention('block', asText(type), 'blocks', i, 'type')),
      ]
    : [];

/** The texts that filters and buckets compare with. Any of them could be a person's name. */
export function valuesIn(kind: string, spec: Spec): Mention[] {
  if (kind !== 'report' && kind !== 'dashboard') return [];
  return [...mapsWithin(spec)].flatMap(([{ column, operator, value, values }, path]) => {
    const isBucket = path.includes('buckets');
    const names = asTexts([isBucket ? values : value].flat());
    if (!isBucket && !path.includes('filters')) return [];
    return names.map((name) => ({
      use: isBucket ? 'bucket' : 'filter',
      name,
      path,
      detail: asTexts([column, operator, name]).join(' '),
    }));
  });
}

/** The users that a definition refers to, by username or by id. */
export function usersIn(kind: string, spec: Spec): Mention[] {
  if (kind === 'dashboard') return mention('runs as', runningUser((spec as DashboardSpec).runAs), 'runAs');
  if (kind === 'report')
    return refsOf(report, spec).flatMap(({ type, name }) =>
      type === 'user' ? mention('hierarchy filter', name, 'hierarchyFilter') : [],
    );
  if (kind === 'notification') {
    const { runAs, recipients = [] } = spec as NotificationSpec;
    return [
      ...mention('runs as', runAs, 'runAs'),
      ...recipients.flatMap(({ user }, i) => mention('recipient', user, 'recipients', i)),
    ];
  }
  return Object.entries(sharesOf(spec)).flatMap(([recipient, access]) => {
    const { type, name } = parseRecipient(recipient);
    const isUser = RECIPIENTS[type]?.refers === 'user' && access !== 'none';
    return isUser ? mention('share', name, 'shares').map((one) => ({ ...one, detail: `${access} access` })) : [];
  });
}
