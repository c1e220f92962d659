// Picklist values and record types, which have a label for people and a name that is the same in every language.
import { unique } from '../../core/lists.js';
import { sameName } from '../../core/words.js';
import type { Org } from '../../salesforce/org.js';
import { isRecordTypeColumn, type RecordType, recordTypes } from '../../salesforce/record-types.js';
import { comparesWhole, type Field, type Site } from './sites.js';

export type Choice = {
  /** Its API name. That of a record type has its object in front: Opportunity.Small_Business. */
  name: string;
  /** Its other spellings, which another choice may share. */
  aliases: string[];
  /** Of a record type, with 18 characters. */
  id?: string;
};

const picklistChoice = (names: string[]): Choice => ({ name: names[2] ?? names[0] ?? '', aliases: names });

const letters = (name: string): string => name.toLowerCase().replace(/__c$|[^a-z\d]/g, '');

/** Two objects can have record types of one name. The column's name tells whose it holds, or else its report type's. */
function ofColumn(all: RecordType[], column: string, owner = ''): RecordType[] {
  const prefix = letters(column.replace(/record_?type.*$/i, '').replace(/[.$]$/, ''));
  const isOwn = ({ object }: RecordType): boolean =>
    prefix ? prefix.endsWith(letters(object)) : letters(owner).startsWith(letters(object));
  return all.some(isOwn) ? all.filter(isOwn) : all;
}

function recordTypeChoices(all: RecordType[], column: string, { values = [], owner }: Field): Choice[] {
  const own = ofColumn(all, column, owner);
  // A name is a poor guide to an object, so a label that the column lists counts too.
  const isOwn = (recordType: RecordType): boolean =>
    own.includes(recordType) ||
    (values.flat().includes(recordType.label) && !own.some(({ label }) => label === recordType.label));
  return all.map((recordType) => {
    const { id, object, name, label } = recordType;
    const exact = [id, id.slice(0, 15), `${object}.${name}`];
    const bare = isOwn(recordType) ? [name, label] : [];
    // The report type may list it too, under a translated label.
    const listed = values.filter(([first = '']) => [...exact, ...bare].includes(first)).flat();
    return { name: `${object}.${name}`, id, aliases: unique([...exact, ...bare, ...listed]) };
  });
}

/** Empty where the value is free text, or the org lists nothing. */
export async function choicesFor(org: Org, { column, operator }: Site, field: Field): Promise<Choice[]> {
  if (!comparesWhole(operator)) return [];
  const all = isRecordTypeColumn(column) ? await recordTypes(org) : [];
  if (all.length > 0) return recordTypeChoices(all, column, field);
  return field.dataType?.endsWith('picklist') ? (field.values ?? []).map(picklistChoice) : [];
}

/** The one choice that a text names. An API name wins over another choice's label. */
export function choiceNamed(text: string, choices: Choice[]): Choice | undefined {
  const aliased = choices.filter(({ aliases }) => aliases.includes(text));
  return choices.find(({ name }) => name === text) ?? (aliased.length === 1 ? aliased[0] : undefined);
}

/** Filters pay no heed to letter case. */
export const isListed = (text: string, choices: Choice[]): boolean =>
  choices.some(({ name, aliases }) => [name, ...aliases].some((alias) => sameName(alias, text)));

/** One item of a filter on a multi-select picklist can name several values: East;West. */
export const partsOf = (item: string, { dataType }: Field): string[] =>
  dataType === 'multipicklist' ? item.split(';') : [item];
