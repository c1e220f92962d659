// What a branch took away that a report could depend on, and how to tell a use of each.
import { groupBy } from '../../core/lists.js';
import { sameName } from '../../core/words.js';
import type { Choice, FieldDefinition, Schema } from '../../dx/schema.js';
import {
  fieldsOfValueSet,
  isCustom,
  isJoinedBy,
  type Match,
  mentionOf,
  type Source,
  withoutOwnPrefix,
} from '../../fields/index.js';
import type { Slot } from '../../kinds/slots/slot.js';
import { bestOf, columnMatcher, hasValue, valueUse } from './match.js';

export type Cause = {
  /** As in `Account.Region__c`, `Account.Region__c: EMEA`, `Account.Partner` or `report/Pipeline`. */
  name: string;
  kind: 'field' | 'value' | 'record type' | 'report' | 'dashboard';
  change: 'deleted' | 'renamed' | 'retyped';
  /** Of a picklist value. */
  field?: string;
  value?: string;
  /** The old type. */
  from?: string;
  /** The new name, or the new type. */
  to?: string;
  /** The file that defined it. */
  file: string;
};

/** A file that has a use matches the regular expression `mention`. */
export type Sought = { cause: Cause; mention: string; usedIn(slot: Slot): Match | undefined };

const nameOf = ({ object, field }: FieldDefinition): string => `${object}.${field}`;

const keyIn = ({ namespace }: Source, ...names: string[]): string =>
  names.map((name) => withoutOwnPrefix(name, namespace).toLowerCase()).join('.');

/** `lookup` is set when its relationship is gone with it. */
function soughtField(cause: Cause, source: Source, lookup?: FieldDefinition): Sought {
  const isColumn = columnMatcher(cause.name, source);
  return {
    cause,
    mention: mentionOf(cause.name, source) + (lookup ? `|${lookup.relationshipName?.replace(/^.*\W/, '')}__p?r` : ''),
    usedIn({ holds, names, object }) {
      if (holds === 'table')
        return lookup && names.some((table) => isJoinedBy(table, lookup, source)) ? 'exact' : undefined;
      return holds === 'column' ? bestOf(names.map((name) => isColumn(name, object))) : undefined;
    },
  };
}

/** The fields that an object has now, and those of them that the branch added. */
type Siblings = { all: FieldDefinition[]; added: FieldDefinition[] };

/** A new field with the type and label of a deleted one is that field, renamed. */
function changedField(
  was: FieldDefinition,
  is: FieldDefinition | undefined,
  siblings: Siblings,
  source: Source,
): Sought[] {
  const cause = { name: nameOf(was), kind: 'field', file: is?.file ?? was.file } as const;
  if (is) {
    const isRetyped = was.type && is.type && !sameName(was.type, is.type);
    return isRetyped ? [soughtField({ ...cause, change: 'retyped', from: was.type, to: is.type }, source)] : [];
  }
  const [renamed, other] = siblings.added.filter(({ type, label }) => type && type === was.type && label === was.label);
  const to = renamed && !other ? nameOf(renamed) : undefined;
  const losesJoin =
    was.relationshipName &&
    !siblings.all.some(({ relationshipName }) => sameName(relationshipName, was.relationshipName));
  return [soughtField({ ...cause, change: to ? 'renamed' : 'deleted', to }, source, losesJoin ? was : undefined)];
}

/** A filter may give a label in place of the name, unless another choice has that label now. */
const freeLabel = ({ label }: Choice, remaining: Choice[]): string | undefined =>
  remaining.some((other) => sameName(other.name, label) || sameName(other.label, label)) ? undefined : label;

function removedValues(
  field: string,
  file: string,
  was: Choice[] = [],
  is: Choice[] | undefined,
  source: Source,
): Sought[] {
  const kept = new Set(is?.map(({ name }) => name.toLowerCase()));
  return (is ? was.filter(({ name }) => !kept.has(name.toLowerCase())) : []).map((choice) => {
    const [isColumn, label] = [columnMatcher(field, source), freeLabel(choice, is ?? [])];
    return {
      cause: { name: `${field}: ${choice.name}`, kind: 'value', change: 'deleted', field, value: choice.name, file },
      mention: mentionOf(field, source),
      usedIn: (slot) =>
        valueUse(slot, isColumn, choice.name)?.match ??
        (label && valueUse(slot, isColumn, label) ? 'possible' : undefined),
    };
  });
}

// RECORDTYPE, FK_ACC_RECORDTYPE, Case$RecordType or Case.RecordType.DeveloperName, but no custom field.
const RECORD_TYPE = /record_?type(_?id|\.(developer)?name)?$/i;

/** XML names a record type with its object. REST and a manifest may give the name or the label alone. */
function removedRecordType(was: Schema['recordTypes'][number], remaining: Choice[], source: Source): Sought {
  const { object, name, file } = was;
  const isColumn = columnMatcher(`${object}.RecordType`, source);
  return {
    cause: { name: `${object}.${name}`, kind: 'record type', change: 'deleted', file },
    mention: 'record_?type',
    usedIn(slot) {
      const columns = slot.columns?.filter((column) => RECORD_TYPE.test(column)) ?? [];
      if (columns.length === 0) return undefined;
      if (slot.names.some((text) => keyIn(source, ...text.trim().split('.')) === keyIn(source, object, name)))
        return 'exact';
      if (![name, freeLabel(was, remaining)].some((text) => text && hasValue(slot, text))) return undefined;
      // A standard type's code, such as CUST_RECORDTYPE, does not say its object.
      return bestOf(columns.map((one) => (/[.$]/.test(one) || slot.object ? isColumn(one, slot.object) : 'possible')));
    },
  };
}

/** `before` holds only what the changed files defined, and `isNew` says whether the branch added or changed a file. */
export function schemaCauses(before: Schema, now: Schema, isNew: (file: string) => boolean, source: Source): Sought[] {
  const keyOf = ({ object, field }: FieldDefinition): string => keyIn(source, object, field);
  const byKey = ({ fields }: Schema): Map<string, FieldDefinition> => new Map(fields.map((one) => [keyOf(one), one]));
  const [oldFields, newFields] = [byKey(before), byKey(now)];
  const byObject = groupBy(now.fields, ({ object }) => keyIn(source, object));
  const setKey = (name: string): string => keyIn(source, name.replace(/__gvs$/i, ''));
  const valuesOf = ({ values, valueSet }: FieldDefinition, sets: Schema['valueSets']): Choice[] | undefined =>
    valueSet ? sets.find(({ name, isStandard }) => !isStandard && setKey(name) === setKey(valueSet))?.values : values;

  const fields = [...oldFields].flatMap(([key, was]) => {
    const all = byObject.get(keyIn(source, was.object)) ?? [];
    const added = all.filter((one) => !oldFields.has(keyOf(one)) && isNew(one.file));
    // A standard field's file only holds its settings, so the field outlives it.
    return isCustom(was.field) ? changedField(was, newFields.get(key), { all, added }, source) : [];
  });
  const oldSets = [...before.valueSets, ...now.valueSets];
  const values = [...newFields].flatMap(([key, is]) =>
    removedValues(
      nameOf(is),
      is.file,
      valuesOf(oldFields.get(key) ?? is, oldSets),
      valuesOf(is, now.valueSets),
      source,
    ),
  );
  const standardValues = before.valueSets.flatMap(({ name, isStandard, values: was, file }) => {
    const is = now.valueSets.find((other) => other.isStandard && sameName(other.name, name))?.values;
    return (isStandard ? fieldsOfValueSet(name) : []).flatMap((field) => removedValues(field, file, was, is, source));
  });
  const recordTypes = before.recordTypes.flatMap((was) => {
    const remaining = now.recordTypes.filter(({ object }) => keyIn(source, object) === keyIn(source, was.object));
    return remaining.some(({ name }) => sameName(name, was.name)) ? [] : [removedRecordType(was, remaining, source)];
  });
  return [...fields, ...values, ...standardValues, ...recordTypes];
}
