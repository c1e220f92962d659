// A report's fact map, as rows and totals that need no keys to be read.
import { asList, asNumber, asObject, asObjects, asText, asTexts, isObject, type JsonObject } from '../../core/json.js';
import type { Totals } from '../../core/plan.js';
import { measureFromApi } from '../../kinds/measures.js';
import { incomplete } from '../../salesforce/org.js';

/** `text` is the value as the org formats it. A lookup's `value` is the record's id. */
export type Cell = { value: string | number | boolean | null; text: string; currency?: string };

/** `by` is the period that a date is grouped by. */
export type Heading = { name: string; label: string; dataType: string; by?: string };

/** The measures of one group. A subtotal names fewer levels, and the grand total none. */
export type Total = { down: Cell[]; across: Cell[]; values: Cell[] };

export type ReportResult = {
  label: string;
  format: string;
  /** Salesforce held some rows back. */
  truncated: boolean;
  groupBy: Heading[];
  groupAcross: Heading[];
  measures: Heading[];
  /** Each group before its subtotal, and the grand total last. */
  totals: Total[];
  /** The groupings, then the detail columns. */
  columns: Heading[];
  /** Absent when the run gave no details. */
  rows?: Cell[][];
};

type Group = { key: string; path: Cell[]; isInnermost: boolean };

function cell(raw: unknown): Cell {
  const { label, value } = asObject(raw);
  const text = asText(label) ?? '';
  if (!isObject(value)) return { value: Array.isArray(value) ? text : (value ?? null), text };
  const currency = asText(value.currency);
  return { value: 'amount' in value ? (asNumber(value.amount) ?? null) : text, text, ...(currency && { currency }) };
}

/** The groups along one side, at every level. The fact map calls the whole side T. */
function groupsIn(parent: JsonObject, key = 'T', path: Cell[] = []): Group[] {
  const inner = asObjects(parent.groupings);
  return [
    ...inner.flatMap((group) => groupsIn(group, String(group.key), [...path, cell(group)])),
    { key, path, isInnermost: inner.length === 0 },
  ];
}

export function decodeResult(answer: JsonObject): ReportResult {
  const { factMap } = answer;
  if (!isObject(factMap)) return incomplete('a report ran, and came without its figures');
  const [metadata, extended] = [asObject(answer.reportMetadata), asObject(answer.reportExtendedMetadata)];
  const heading = (infos: unknown, name: string): Heading => {
    const { label, dataType } = asObject(asObject(infos)[name]);
    return { name, label: asText(label) ?? name, dataType: asText(dataType)?.toLowerCase() ?? 'string' };
  };
  const groupings = (list: unknown): Heading[] =>
    asObjects(list).map(({ name, dateGranularity }) => {
      const by = asText(dateGranularity) ?? 'None';
      return { ...heading(extended.groupingColumnInfo, String(name)), ...(!/^none$/i.test(by) && { by }) };
    });
  const [groupBy, groupAcross] = [groupings(metadata.groupingsDown), groupings(metadata.groupingsAcross)];
  const details = asTexts(metadata.detailColumns).map((name) => heading(extended.detailColumnInfo, name));

  const acrossGroups = groupsIn(asObject(answer.groupingsAcross));
  const facts = groupsIn(asObject(answer.groupingsDown)).flatMap((down) =>
    acrossGroups.flatMap((across) => {
      const fact = factMap[`${down.key}!${across.key}`];
      return isObject(fact) ? [{ down, across, fact }] : [];
    }),
  );
  const padded = (cells: Cell[], headings: Heading[]): Cell[] => headings.map((_, i) => cells[i] ?? cell(null));
  const rows = facts
    .filter(({ down, across }) => down.isInnermost && across.isInnermost)
    .flatMap(({ down, across, fact }) =>
      asObjects(fact.rows).map(({ dataCells }) => [
        ...padded(down.path, groupBy),
        ...padded(across.path, groupAcross),
        ...padded(asList(dataCells).map(cell), details),
      ]),
    );
  return {
    label: asText(metadata.name) ?? '',
    format: asText(metadata.reportFormat)?.toLowerCase() ?? 'tabular',
    truncated: answer.allData === false,
    groupBy,
    groupAcross,
    measures: asTexts(metadata.aggregates).map((name) => ({
      ...heading(extended.aggregateColumnInfo, name),
      name: measureFromApi(name),
    })),
    totals: facts.map(({ down, across, fact }) => ({
      down: down.path,
      across: across.path,
      values: asList(fact.aggregates).map(cell),
    })),
    columns: [...groupBy, ...groupAcross, ...details],
    rows: answer.hasDetailRows === true || rows.length > 0 ? rows : undefined,
  };
}

export function grandTotals({ measures, totals }: ReportResult): Totals {
  const grand = totals.find(({ down, across }) => down.length + across.length === 0);
  if (!grand) return incomplete('a report ran, and came without its grand total');
  const figures = measures.map(({ name, label }, i) => ({
    measure: name,
    label,
    value: asNumber(grand.values[i]?.value) ?? null,
    text: grand.values[i]?.text ?? '-',
  }));
  return { rows: figures.find(({ measure }) => measure === 'count')?.value ?? null, totals: figures };
}
