// Every field that a set of columns shows or goes through, and which of the columns use each.
import { groupBy, unique } from '../core/lists.js';
import { matchField, sameField } from './match.js';
import { isCustom, type Named, nameKey } from './names.js';
import { type ReportTypeInfo, type Resolved, resolve } from './resolve.js';
import { isCode, parseColumn, type Spelling } from './spelling.js';

/** `object` is a cross filter's related object. */
export type ColumnInType = { column: string; type: ReportTypeInfo; object?: string };

/** `name` is as `matchField` takes it. `exact` and `possible` hold places in the list of columns. */
export type GatheredField = { name: string; exact: number[]; possible: number[] };

type Parsed = ColumnInType & Resolved & { index: number; spelling: Spelling };
type Wanted = { name: string; field: Named; isCode: boolean };

const fullName = ({ object, name }: Named): string => `${object}.${name}`;

/** `Case.Subject`. Where nothing says which object has the field, it goes by its column: AMOUNT. */
function ownField({ field, spelling }: Parsed): Wanted {
  if (field.object) return { name: fullName(field), field: { ...field, part: undefined }, isCode: false };
  const name = [...(spelling.table ?? []), ...spelling.words.map(({ text }) => text)].join('.');
  return { name, field, isCode: isCode(spelling) };
}

const lookupsOf = ({ route }: Parsed): Wanted[] =>
  route.steps.slice(0, -1).flatMap((field) => (field.object ? [{ name: fullName(field), field, isCode: false }] : []));

const squashed = (text: string): string => text.toLowerCase().replace(/[_.]/g, '');

/** The least of a standard field's name that a code like it would hold: closed for IsClosed, owner for OwnerId. */
const stemOf = ({ name }: Named): string => squashed(nameKey(name.replace(/^Is(?=[A-Z])/, '')));

/**
 * `own` gives each column's own field, as a place in `fields`, or -1 for a column that is no field.
 * `matchField` decides every use. It is asked only about pairs whose names are alike, as all pairs would take minutes.
 */
export function gatherFields(columns: ColumnInType[]): { fields: GatheredField[]; own: number[] } {
  const parsed = columns.flatMap((one, index): Parsed[] => {
    const [spelling, resolved] = [parseColumn(one.column), resolve(one.column, one.type, one.object)];
    return spelling && resolved ? [{ ...one, ...resolved, spelling, index }] : [];
  });
  const named = parsed.flatMap((one) => [ownField(one), ...lookupsOf(one)]);
  const wanted = [...groupBy(named, ({ name }) => name.toLowerCase()).values()].map(([first]) => first as Wanted);

  const steps = parsed.flatMap((one) => one.route.steps.map((step) => ({ one, step })));
  const stepsNamed = groupBy(steps, ({ step }) => nameKey(step.name));
  const standard = parsed.filter(({ field }) => !isCustom(field.name));
  const byCode = [
    ...groupBy(
      standard.filter(({ spelling }) => isCode(spelling)),
      ({ column }) => squashed(column),
    ),
  ];
  const byStem = [
    ...groupBy(
      standard.filter(({ spelling }) => !isCode(spelling)),
      ({ field }) => stemOf(field),
    ),
  ];

  function candidatesFor({ name, field, isCode }: Wanted): Parsed[] {
    const sameName = (stepsNamed.get(nameKey(field.name)) ?? []).filter(({ step }) => sameField(field, step));
    const [code, stem] = [squashed(name), stemOf(field)];
    const alike = isCode
      ? [...byStem.filter(([other]) => code.includes(other)), ...byCode.filter(([other]) => other.includes(code))]
      : isCustom(field.name)
        ? []
        : byCode.filter(([other]) => other.includes(stem));
    return unique([...sameName.map(({ one }) => one), ...alike.flatMap(([, some]) => some)]);
  }

  const places = new Map(wanted.map(({ name }, i) => [name.toLowerCase(), i]));
  const own = columns.map(() => -1);
  for (const one of parsed) own[one.index] = places.get(ownField(one).name.toLowerCase()) ?? -1;
  const fields = wanted.map((one): GatheredField => {
    const found: GatheredField = { name: one.name, exact: [], possible: [] };
    for (const { column, type, object, index } of candidatesFor(one)) {
      const match = matchField(one.name, column, type, object);
      if (match) found[match].push(index);
    }
    return found;
  });
  return { fields, own };
}
