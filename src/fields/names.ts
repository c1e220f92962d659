// The several names that one object, or one field, goes by.

/** A field of an object. `part` is Latitude in `Site__Latitude__s`, a part of the compound field `Site__c`. */
export type Named = { object?: string; name: string; part?: string };

export const isCustom = (name: string): boolean => /__c$/i.test(name);

/** What stands before a name of the project's own: its namespace, or the token that a build replaces with it. */
export function ownPrefix(name: string, namespace: string | undefined): string {
  const prefix = /^(%%%NAMESPACE%%%|(\w+?)__(?=\w+__\w+$))/i.exec(name.replace(/__[a-z]+__s$/i, '__c'));
  return prefix && (!prefix[2] || prefix[2].toLowerCase() === namespace?.toLowerCase()) ? prefix[0] : '';
}

export const withoutOwnPrefix = (name: string, namespace: string | undefined): string =>
  name.slice(ownPrefix(name, namespace).length);

/** `Opportunity__hd` holds the past values of Opportunity, and `Deal__c_hd` those of Deal__c. */
export const objectNamed = (text: string, namespace: string | undefined): string =>
  withoutOwnPrefix(text.replace(/_{1,2}hd$/i, ''), namespace);

/** How a column ends a custom field's name: as a relationship, on a person account, or as a part of a compound. */
export const CUSTOM_ENDING = /__(c|r|pc|pr|([a-z]+)__s)$/i;

/** The field that one word of a column names on an object. A person account's `Tier__pc` is Contact's `Tier__c`. */
export function fieldNamed(object: string | undefined, word: string, namespace: string | undefined): Named {
  const text = withoutOwnPrefix(word, namespace);
  const [ending, form = '', part] = CUSTOM_ENDING.exec(text) ?? [];
  if (!ending) return { object, name: text };
  return { object: /^p[cr]$/i.test(form) ? 'Contact' : object, name: `${text.slice(0, -ending.length)}__c`, part };
}

/** For comparing. Reports name a standard lookup without its Id: Owner for OwnerId. */
export const nameKey = (name: string): string => name.replace(/(?<=[a-z\d])Id$/, '').toLowerCase();

const ACTIVITIES = ['activity', 'task', 'event'];

/** Reports call tasks and events activities. Given a custom field, the three are one object, as they share those. */
export function sameObject(one: string, other: string, field = ''): boolean {
  const pair = [one.toLowerCase(), other.toLowerCase()];
  if (pair[0] === pair[1]) return true;
  return pair.every((name) => ACTIVITIES.includes(name)) && (isCustom(field) || pair.includes('activity'));
}
