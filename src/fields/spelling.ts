// A column's text, taken apart. This knows the forms that columns take, and nothing of any object.

/** One name in a column, and where in the text it starts. */
export type Word = { text: string; at: number };

export type Spelling = {
  /** In the XML of a custom type, the part before the `$`: [Account, Cases] of `Account.Cases$Contact.Email`. */
  table?: string[];
  /** The object that a table names outright: Case of `Account.Cases*Case$Subject`. */
  object?: string;
  /** The names after the table. Without a table, all of them: [Case, Contact, Email]. */
  words: Word[];
};

// A block of a joined report (B0#), or a related object of a standard type (FK_$Account.Tier__c).
const PREFIX = /^(B\d+#)?(FK_\$?(?=.+[.$]))?/i;
// A past value, perhaps with its date (Amount__hst.N_DAYS_AGO:1), or an amount in the user's currency.
const SUFFIX = /(_{1,2}hst(\.(?!CONVERT$)[\w:-]+)?)?(\.CONVERT)?$/i;
const FORM = /^[\w%]+([.$*][\w%]+)*$/;
const NO_FIELD = /^(RowCount|FORMULA\d+|CDF\d+|BucketField_\d+)$/i;

/** Undefined for what is no field, such as RowCount, a bucket or a formula. */
export function parseColumn(column: string): Spelling | undefined {
  const start = PREFIX.exec(column)?.[0].length ?? 0;
  const core = column.slice(start).replace(SUFFIX, '');
  if (!FORM.test(core) || NO_FIELD.test(core)) return undefined;
  // A few tables have a second `$`, as in User.ChatterActivity$ParentId$PostCount.
  const afterTable = core.lastIndexOf('$') + 1;
  const words = [...core.slice(afterTable).matchAll(/[^.]+/g)].map(({ 0: text, index }) => ({
    text,
    at: start + afterTable + index,
  }));
  if (afterTable === 0) return { words };
  const [path = '', object] = core.slice(0, core.indexOf('$')).split('*');
  return { table: path.split('.'), object, words };
}

/** As a standard report type names its own columns, in words that need not be the field's: AMOUNT, USERS.NAME. */
export const isCode = ({ table, words }: Spelling): boolean =>
  !table && words.every(({ text }) => /^[A-Z\d_]+$/.test(text) && !text.includes('__'));
