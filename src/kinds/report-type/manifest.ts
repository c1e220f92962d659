import { compact, type JsonObject, keysOf, unless } from '../../core/json.js';
import { groupBy } from '../../core/lists.js';
import { type Column, DEFAULT_CATEGORY, type ReportTypeSpec, type Section } from './spec.js';

type WrittenSection = Omit<Section, 'columns'> & { columns?: (string | Column)[] };

/** A report type as the schema allows it to be written: the canonical form, plus shorthand. */
type Written = Omit<ReportTypeSpec, 'sections' | 'joins'> & {
  joins?: (string | NonNullable<ReportTypeSpec['joins']>[number])[];
  sections?: WrittenSection[];
};

function section({ label, table: given, columns: written = [], ...rest }: WrittenSection, object: string): Section {
  if (written.length === 0) return { label, ...rest };
  const columns = written.map((item): Column => (typeof item === 'string' ? { field: item } : item));
  const tableOf = (column: Column): string => column.table ?? given ?? object;
  const [table] = [...groupBy(columns, tableOf)].sort(([, a], [, b]) => b.length - a.length)[0] ?? [];
  return {
    label,
    table,
    columns: columns.map((column) => ({
      // Named one by one: a type has thousands of columns, and a spread is several times slower.
      field: column.field,
      label: column.label || undefined,
      default: column.default || undefined,
      table: unless(table, tableOf(column)),
      omit: column.omit,
      xml: column.xml,
    })),
    ...rest,
  };
}

/** Expands shorthand and drops defaults. What is read from XML passes through here too. */
export function fromManifest(manifest: JsonObject): ReportTypeSpec {
  const written = manifest as Written;
  return compact({
    ...written,
    description: written.description || undefined,
    category: unless(DEFAULT_CATEGORY, written.category),
    deployed: unless(true, written.deployed),
    joins: written.joins?.map((join) =>
      typeof join === 'string' ? { relationship: join } : { ...join, optional: join.optional || undefined },
    ),
    sections: written.sections?.map((item) => section(item, written.object)),
  });
}

export function toManifest(spec: ReportTypeSpec): JsonObject {
  const { label, description, category, object, joins, sections, omit, xml, ...rest } = spec;
  const short = (item: Section): JsonObject => ({
    label: item.label,
    table: item.table,
    columns: item.columns?.map((column) =>
      keysOf(column).length === 1 ? column.field : { field: undefined, ...(column as JsonObject) },
    ),
    omit: item.omit,
    xml: item.xml,
  });
  return compact({ label, description, category, object, ...rest, joins, sections: sections?.map(short), omit, xml });
}
