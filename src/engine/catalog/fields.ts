// Which items use which fields. Items share their columns, so each column is resolved, and stored, once.
import { kindNameOf } from '../../core/address.js';
import { memo } from '../../core/lists.js';
import { type ColumnInType, type GatheredField, gatherFields } from '../../fields/gather.js';
import { type Field, type ReportTypeInfo, resolve, respell } from '../../fields/index.js';
import { columnsIn } from '../../kinds/columns.js';
import type { Definition, TypeAt } from '../admin/questions/search.js';
import type { Holdings } from './holdings.js';

type About = { label?: string; isCheckbox?: boolean };

/** A spelling with its meaning. `field` is a place in `fields`. */
export type Column = About & { name: string; object?: string; field?: number };

export type FieldIndex = {
  fields: GatheredField[];
  columns: Column[];
  /** By address: for each use, such as filter, the places in `columns` of those that the item names for it. */
  uses: Record<string, Record<string, number[]>>;
};

/** By the org's describe, which spells a column as REST does, or else by the field's own file. */
function aboutColumn(
  { column, type, object }: ColumnInType,
  field: Field | undefined,
  { fieldFiles }: Holdings,
): About {
  const asRest = type.described && !object ? (respell(column, type, 'rest') ?? column) : undefined;
  const described = type.described?.find(({ name }) => name === asRest);
  const file = field && !field.part ? fieldFiles.get(`${field.object}.${field.name}`.toLowerCase()) : undefined;
  return {
    // A file's label does not say through which lookup the field is reached.
    label: described?.label ?? (field?.through.length === 0 ? file?.label : undefined),
    isCheckbox: described?.dataType === 'boolean' || file?.type === 'Checkbox' || undefined,
  };
}

export function indexFields(definitions: Definition[], typeAt: TypeAt, holdings: Holdings): FieldIndex {
  const found: (ColumnInType & { about: About })[] = [];
  const byMeaning = new Map<string, number>();
  const byType = new Map<ReportTypeInfo, Map<string, number>>();

  function placeOf(named: ColumnInType): number {
    const { column, type, object } = named;
    if (!byType.has(type)) byType.set(type, new Map());
    return memo(byType.get(type) as Map<string, number>, `${object}/${column}`, () => {
      const resolved = resolve(column, type, object);
      const about = aboutColumn(named, resolved?.field, holdings);
      const meaning = JSON.stringify([column, object, about, resolved]);
      return memo(byMeaning, meaning, () => found.push({ ...named, about }) - 1);
    });
  }

  const uses = definitions.map((definition) => {
    const places = new Map<string, number[]>();
    for (const { column, ...place } of columnsIn(kindNameOf(definition.address), definition.spec)) {
      const at = placeOf({ column, type: typeAt(definition, place), object: place.object });
      memo(places, place.use, () => []).push(at);
    }
    return [definition.address, Object.fromEntries([...places].map(([use, all]) => [use, [...new Set(all)]]))];
  });
  const { fields, own } = gatherFields(found);
  const columns = found.map(({ column, object, about }, i) => ({
    name: column,
    object,
    ...about,
    field: own[i] === -1 ? undefined : own[i],
  }));
  return { fields, columns, uses: Object.fromEntries(uses) };
}
