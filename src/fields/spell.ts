// From a field to a column's text. Each function gives undefined sooner than guess.
import { among, sameField } from './match.js';
import { CUSTOM_ENDING, isCustom, ownPrefix, sameObject } from './names.js';
import { type Field, indexOf, type ReportTypeInfo, resolve } from './resolve.js';
import { objectOfTable, type Route, type Step } from './route.js';
import { filesOf, NO_SOURCE, targetOf } from './source.js';
import { isCode, parseColumn } from './spelling.js';

/** A formula and a Lightning table spell a column as REST does, even in XML. */
export type Target = 'rest' | 'xml' | 'formula' | 'table';

function theOne(route: Route, type: ReportTypeInfo, api: 'rest' | 'xml'): string | undefined {
  const { names, match } = among(indexOf(type)[api], route, type.source ?? NO_SOURCE);
  return match === 'exact' && names.length === 1 ? names[0] : undefined;
}

/** REST's spelling where there is no describe to ask: the table's object in place of its path, and a lookup's Name. */
function byRule(route: Route, type: ReportTypeInfo, target: Target): string | undefined {
  const { source = NO_SOURCE, tables = [], isCustom: isCustomType } = type;
  const { start, steps } = route;
  const last = steps.at(-1) as Step;
  const text = [start, ...steps.map(({ word }) => word.text)].join('.');
  // An org with a namespace may put it before the object too, and a standard type has codes for standard fields.
  if (!start || (source.namespace && isCustom(start))) return undefined;
  if (isCustomType === false) return steps.length === 1 && isCustom(last.name) ? text : undefined;
  const objects = tables.flatMap((table) => objectOfTable(table.split('.'), source) ?? []);
  if (objects.filter((object) => sameObject(object, start)).length > 1) return undefined;
  if (target === 'formula') return text;
  if (targetOf(source, last)) return `${text}.Name`;
  // Only its file says that a custom field is no lookup.
  return !isCustom(last.name) || last.part || (last.object && filesOf(source, last).length > 0) ? text : undefined;
}

function spellRoute(route: Route, type: ReportTypeInfo, target: Target): string | undefined {
  if (target === 'xml' && type.isCustom !== false) return theOne(route, type, 'xml');
  if (!type.described) return byRule(route, type, target);
  const name = theOne(route, type, 'rest');
  // Where REST's name would fit two of the type's columns, nothing says which of them it shows.
  const back = name && type.columns ? resolve(name, type)?.route : undefined;
  return back && !theOne(back, type, 'xml') ? undefined : name;
}

/** The column of a report type that shows a field. With lookups in `through`, `from` is the object that has the first. */
export function spell(
  field: Field,
  type: ReportTypeInfo,
  target: Target,
  from = field.through.length > 0 ? undefined : field.object,
): string | undefined {
  const name = field.part ? field.name.replace(/__c$/i, `__${field.part}__s`) : field.name;
  const path = [...field.through, name].join('.');
  const starts = from
    ? [from]
    : (type.tables ?? []).flatMap((table) => objectOfTable(table.split('.'), type.source ?? NO_SOURCE) ?? []);
  const spelled = new Set(
    starts.flatMap((start) => {
      const route = resolve(`${start}.${path}`, { source: type.source })?.route;
      return (route && spellRoute(route, type, target)) ?? [];
    }),
  );
  return spelled.size === 1 ? [...spelled][0] : undefined;
}

/** The same column in another place's spelling. One that is spelled so already, or is no field, comes back as it is. */
export function respell(column: string, type: ReportTypeInfo, target: Target): string | undefined {
  const spelling = parseColumn(column);
  const route = resolve(column, type)?.route;
  if (!spelling || !route || type.isCustom === false) return column;
  const isDescribed = type.described?.some(({ name }) => name === column);
  if (target === 'xml' ? spelling.table : (isDescribed ?? !spelling.table)) return column;
  const [, block = ''] = /^(B\d+#)/.exec(column) ?? [];
  const spelled = spellRoute(route, type, target);
  return spelled && `${block}${spelled}${/\.CONVERT$/.exec(column)?.[0] ?? ''}`;
}

/**
 * A column with one field of an object in place of another, and its form kept: `Account$Old__pc` becomes `Account$New__pc`.
 * A column that does not use the field comes back as it is. Undefined when it may use it, or the new spelling is not known.
 */
export function rename(
  column: string,
  from: { object: string; name: string },
  to: string,
  type: ReportTypeInfo = {},
  object?: string,
): string | undefined {
  const spelling = parseColumn(column);
  const found = resolve(column, type, object);
  if (!spelling || !found) return column;
  const namespace = type.source?.namespace;
  const wanted = resolve(`${from.object}.${from.name}`, { source: type.source })?.field ?? from;
  const steps = found.route.steps.filter((step) => sameField(wanted, step));
  if (steps.length === 0) return column;
  if (isCode(spelling) || steps.some((step) => sameField(wanted, step) !== 'exact')) return undefined;
  // Only a custom type's XML and a cross filter name a standard field by its own name.
  if (!isCustom(to) && !spelling.table && !object) return undefined;

  let renamed = column;
  for (const step of steps.reverse()) {
    // A describe may have given the route, so the step is looked for in this column's own text.
    const word = spelling.words.at(found.route.steps.indexOf(step) - found.route.steps.length);
    if (word?.text.toLowerCase() !== step.word.text.toLowerCase()) return undefined;
    const ending = CUSTOM_ENDING.exec(word.text)?.[0] ?? '__c';
    if (!isCustom(to) && !/^__c$/i.test(ending)) return undefined;
    const bare = to.slice(ownPrefix(to, namespace).length);
    const prefix = isCustom(to) && !bare.slice(0, -3).includes('__') ? ownPrefix(word.text, namespace) : '';
    renamed =
      renamed.slice(0, word.at) + prefix + bare.replace(/__c$/i, ending) + renamed.slice(word.at + word.text.length);
  }
  return renamed;
}
