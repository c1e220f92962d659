import { addDays, type Period, periodStart } from '../calendar.js';
import type { Granularity, Grouping } from '../reports/definition.js';
import { type Cell, type Cells, isTemporal } from '../reports/report-type.js';
import { dayLabel, type Labelled, labelled } from './labels.js';
import { dayOfCell } from './matching.js';
import { measureNamed } from './measures.js';
import { compareBlankable, type Run } from './rows.js';

export interface Group extends Labelled {
  key: string;
  rows: Cells[];
  groups: Group[];
}

type Member = Labelled & { order: Cell };

const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const year = (day: string): string => day.slice(0, 4);
const month = (day: string): number => Number(day.slice(5, 7));
const quarter = (day: string): number => Math.ceil(month(day) / 3);
const monthLabel = (day: string): string => `${MONTHS[month(day) - 1]} ${year(day)}`;
const weekLabel = (day: string): string => `${dayLabel(day)} - ${dayLabel(addDays(day, 6))}`;

const byPeriod =
  (period: Period, label: (start: string) => string) =>
  (day: string): Member => {
    const start = periodStart(day, period);
    return { order: start, value: start, label: label(start) };
  };

const BY_GRANULARITY: Record<Granularity, (day: string) => Member> = {
  None: byPeriod('DAY', dayLabel),
  Day: byPeriod('DAY', dayLabel),
  Week: byPeriod('WEEK', weekLabel),
  FiscalWeek: byPeriod('WEEK', weekLabel),
  Month: byPeriod('MONTH', monthLabel),
  FiscalPeriod: byPeriod('MONTH', monthLabel),
  Quarter: byPeriod('QUARTER', (day) => `Q${quarter(day)} CY${year(day)}`),
  FiscalQuarter: byPeriod('QUARTER', (day) => `Q${quarter(day)} FY${year(day)}`),
  Year: byPeriod('YEAR', (day) => `CY${year(day)}`),
  FiscalYear: byPeriod('YEAR', (day) => `FY${year(day)}`),
  MonthInYear: (day) => ({ order: month(day), value: month(day), label: MONTHS[month(day) - 1] ?? '' }),
  DayInMonth: (day) => ({
    order: Number(day.slice(8)),
    value: Number(day.slice(8)),
    label: String(Number(day.slice(8))),
  }),
};

/** The group that a row falls in. Picklists and buckets sort in the order of their values, not of the alphabet. */
function memberOf({ org, fieldNamed }: Run, grouping: Grouping, cells: Cells): Member {
  const field = fieldNamed(grouping.name);
  const value = field.read(cells);
  if (value !== null && isTemporal(field.type)) return BY_GRANULARITY[grouping.dateGranularity](dayOfCell(org, value));
  const position = field.values?.indexOf(String(value)) ?? -1;
  return { ...labelled(org, field, value), order: position < 0 ? value : position };
}

export function groupRows(run: Run, groupings: Grouping[], rows: Cells[], keyPrefix = ''): Group[] {
  const [grouping, ...deeper] = groupings;
  if (!grouping) return [];
  const found = new Map<Cell, Member & { rows: Cells[] }>();
  for (const cells of rows) {
    const member = memberOf(run, grouping, cells);
    const group = found.get(member.order) ?? { ...member, rows: [] };
    group.rows.push(cells);
    found.set(member.order, group);
  }
  const measure = grouping.sortAggregate
    ? measureNamed(grouping.sortAggregate, run.definition, run.fieldNamed)
    : undefined;
  return [...found.values()]
    .map((group) => (measure ? { ...group, order: measure.compute(group.rows) } : group))
    .sort((a, b) => compareBlankable(a.order, b.order) * (grouping.sortOrder === 'Desc' ? -1 : 1))
    .map(({ label, value, rows: members }, index) => {
      const key = `${keyPrefix}${index}`;
      return { key, label, value, rows: members, groups: groupRows(run, deeper, members, `${key}_`) };
    });
}
