// Whether a column in a definition is the field that someone asked about. Whole names only.

/** `possible`: the two are spelled for different APIs or report types, and no evidence maps one to the other. */
export type Match = 'exact' | 'possible';

const squashed = (name: string): string => name.toLowerCase().replace(/[_.$]/g, '');

/** Without what marks a block (B0#), a related object (FK_$), a past value (__hd, _hst) or a converted amount. */
const fieldIn = (name: string): string =>
  name.replace(/^B\d+#|^FK_\$?(?=.+[.$])|__hd(?=[.$])|(_{1,2}hst)?(\.CONVERT)?$/gi, '');

const partsOf = (name: string): string[] => fieldIn(name).toLowerCase().split(/[.$]/);

/** As a standard report type spells its own columns: AMOUNT, ACCOUNT.NAME. */
const isStandard = (name: string): boolean => /^[A-Z\d_.]+$/.test(name);

/** A field of a child table, which the XML names by relationships (Contact.Cases$Subject) and REST by object (Case.Subject). */
const isOfChild = (name: string): boolean => /\..*\$/.test(name);

/** A field that is reached through a custom lookup, whose name need not be its object's: Case.Site__r.Code__c. */
const isOfLookup = (name: string): boolean => partsOf(name).length > 2;

/** The custom lookups that a column is reached through, as fields: site__c of Case$Site__c.Code__c and Case.Site__r.Name. */
const lookupsIn = (name: string): string[] =>
  partsOf(name.includes('$') ? name.replace(/^.*\$/, 'table.') : name)
    .slice(1, -1)
    .map((part) => part.replace(/__r$/, '__c'))
    .filter((part) => part.endsWith('__c'));

/** As reports name a standard field: a lookup without its Id, and a checkbox perhaps without its Is. */
const shortened = (name: string): string => name.replace(/(?<=[a-z])Id$/, '').replace(/(?<=^|[.$])Is(?=[A-Z]\w*$)/, '');

/** Whether `one` could be another spelling of `other`. It is asked both ways round. */
function mayStandFor(one: string, other: string): boolean {
  const [mine, theirs] = [partsOf(one), partsOf(other)];
  const [field = '', theirField = ''] = [mine.at(-1), theirs.at(-1)];
  // A standard type drops the object, or runs it into the field: CLOSE_DATE, ACCOUNT_NAME.
  if (isStandard(one)) return [theirField, theirs.slice(-2).join('')].some((name) => squashed(name) === squashed(one));
  // The XML names a lookup (Case$Owner), and REST the name that it shows (Case.Owner.Name).
  if (theirField === 'name' && theirs.length > 2 && field === theirs.at(-2))
    return isOfChild(one) || mine.at(-2) === theirs.at(-3);
  if (field !== theirField) return false;
  if (mine.length === 1 || isOfChild(one)) return true;
  return mine.slice(-2).join() === theirs.slice(-2).join() || (isOfLookup(one) && field.endsWith('__c'));
}

function matchSpelled(typed: string, column: string): Match | undefined {
  const [wanted, held] = [partsOf(typed), partsOf(column)];
  if (wanted.join() === held.join()) return 'exact';
  const isThrough = lookupsIn(column).includes(wanted.at(-1) ?? '');
  // A custom field's own name is whole without its object.
  if (wanted.length === 1 && /__c$/i.test(typed)) return wanted[0] === held.at(-1) || isThrough ? 'exact' : undefined;
  if (isThrough) return 'possible';
  // Two names in the standard types' spelling are two fields, however alike. CloseDate is a field's own name.
  if (isStandard(column) && isStandard(wanted.length === 1 && !/[A-Z][a-z]/.test(typed) ? typed.toUpperCase() : typed))
    return undefined;
  return mayStandFor(typed, column) || mayStandFor(column, typed) ? 'possible' : undefined;
}

export const matchColumn = (typed: string, column: string): Match | undefined =>
  matchSpelled(typed, column) ??
  (/__c$/i.test(typed) ? undefined : matchSpelled(shortened(typed), column) && 'possible');
