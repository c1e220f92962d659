// What each form of `replace` does to one slot.
import { SfplanError } from '../../core/diagnostics.js';
import { sameName } from '../../core/words.js';
import {
  type FieldFile,
  mentionOf,
  rename,
  type Source,
  sameObject,
  sourceOf,
  withoutOwnPrefix,
} from '../../fields/index.js';
import { DEPLOYER, VIEWER } from '../../kinds/dashboard/spec.js';
import type { Slot } from '../../kinds/slots/slot.js';
import { columnMatcher, valueUse, withValue } from '../impact/match.js';

/** A field, one value of a column, or a user, and what takes its place. */
export type Replacement = { column?: string; value?: string; user?: string; with: string };

/** The slot's new text, or why it stays as it is. Undefined for a slot that is no use. */
export type Verdict = { text: string } | { doubt: string } | undefined;

/** A file that has a use matches the regular expression `mention`. */
export type Rule = { mention: string; judge(slot: Slot): Verdict };

const usage = (message: string): SfplanError => new SfplanError('usage', message);

const FIELD = /^(?:([A-Za-z]\w*)\.)?([A-Za-z]\w*)$/;

/** The field's object, and its old and new names. */
export function fieldsIn(
  column: string,
  to: string,
  namespace?: string,
): { object: string; name: string; newName: string } {
  const [, object, name] = FIELD.exec(column) ?? [];
  const [, newObject = object, newName] = FIELD.exec(to) ?? [];
  if (!object || !name || !newObject || !newName)
    throw usage(
      'Name each field with its object, as in `sfplan replace --column Account.Region__c --with Account.Territory__c`.',
    );
  if (!sameObject(withoutOwnPrefix(object, namespace), withoutOwnPrefix(newObject, namespace), name))
    throw usage(
      `${to} is not a field of ${object}. A field of another object needs another way to it in each report, so edit those by hand.`,
    );
  return { object, name, newName };
}

/** Throws unless it is one of the three forms. */
export function requireReplacement({ column, value, user, with: to }: Replacement): void {
  const isOneForm = user === undefined ? column !== undefined : column === undefined && value === undefined;
  if (!isOneForm || [column, value, user, to ?? ''].some((given) => given?.trim() === ''))
    throw usage('Say what to replace: --column OLD, --column NAME --value OLD, or --user OLD. Then give --with NEW.');
  if (to === (value ?? column ?? user)) throw usage(`--with names ${to} again, so there is nothing to replace.`);
  if (user && [user, to].some((name) => sameName(name, VIEWER) || sameName(name, DEPLOYER) || /\s/.test(name)))
    throw usage(
      `--user replaces one username with another. To run a dashboard as ${VIEWER} or ${DEPLOYER}, edit its runAs.`,
    );
}

/**
 * The old field's file is often gone by now. It still counts, if the new one's shows that the object's fields are kept
 * here, or if another object has a field of that name, which must not then pass for the only one.
 */
function sourceWith(files: FieldFile[], object: string, name: string, newName: string, namespace?: string): Source {
  const is = (one: string, other: string): boolean =>
    sameName(withoutOwnPrefix(one, namespace), withoutOwnPrefix(other, namespace));
  const successor = files.find((file) => is(file.object, object) && is(file.field, newName));
  const namesakes = files.filter((file) => is(file.field, name));
  const isMissing = !namesakes.some((file) => is(file.object, object)) && (successor || namesakes.length > 0);
  return sourceOf(isMissing ? [...files, { ...successor, object, field: name }] : files, namespace);
}

function fieldRule(column: string, to: string, files: FieldFile[], namespace?: string): Rule {
  const { object, name, newName } = fieldsIn(column, to, namespace);
  const source = sourceWith(files, object, name, newName, namespace);
  const [type, isColumn] = [{ source }, columnMatcher(column, source)];
  return {
    mention: mentionOf(column, source),
    judge(slot) {
      const uses = slot.holds === 'column' ? slot.names.filter((one) => isColumn(one, slot.object)) : [];
      if (uses.length === 0) return undefined;
      const renamed = new Map(uses.map((one) => [one, rename(one, { object, name }, newName, type, slot.object)]));
      const [unsure] = uses.filter(
        (one) => !renamed.get(one) || (renamed.get(one) === one && !sameName(name, newName)),
      );
      if (!unsure) return { text: slot.map((one) => renamed.get(one) ?? one) };
      return isColumn(unsure, slot.object) === 'exact'
        ? { doubt: `Only an org can say how this report type spells ${newName}.` }
        : { doubt: `Nothing says whether this is ${column} or a field of another object.` };
    },
  };
}

function valueRule(column: string, value: string, to: string, source: Source): Rule {
  const isColumn = columnMatcher(column, source);
  return {
    mention: mentionOf(column, source),
    judge(slot) {
      const use = valueUse(slot, isColumn, value);
      return use && (use.doubt ? { doubt: use.doubt } : { text: withValue(slot, value, to) });
    },
  };
}

const userRule = (user: string, to: string): Rule => ({
  mention: user.split(/\W/).reduce((longest, word) => (word.length > longest.length ? word : longest)),
  judge: ({ holds, text }) => (holds === 'user' && sameName(text.trim(), user) ? { text: to } : undefined),
});

export function ruleFor(
  { column = '', value, user, with: to }: Replacement,
  files: FieldFile[],
  namespace?: string,
): Rule {
  if (user !== undefined) return userRule(user, to);
  return value === undefined
    ? fieldRule(column, to, files, namespace)
    : valueRule(column, value, to, sourceOf(files, namespace));
}
