// Text in a definition that means something only in the org that it came from.
import { type Finding, warning } from '../core/diagnostics.js';
import { asText, isObject, type Json } from '../core/json.js';
import { formatPath, type Path } from '../core/path.js';
import type { Spec } from '../core/plan.js';
import { orRefused } from '../salesforce/errors.js';
import type { Org } from '../salesforce/org.js';
import { queryIn } from '../salesforce/soql.js';

// The keys whose text selects rows or leads somewhere. People under other keys are references, and are mapped.
const OPERATIVE = new Set(['value', 'values', 'from', 'to', 'formula', 'drillUrl', 'query', 'filter']);
const ADDRESS = /(?<![\w.+-])[\w.+-]+@[\w-]+(?:\.[\w-]+)+/g;
const ORG_HOST =
  /(?<![\w-])[\w-]+(?:\.sandbox|\.develop|\.scratch)?\.(?:my\.salesforce|lightning\.force|vf\.force|my\.site)\.com/gi;

function operativeTexts(spec: Spec): [string, Path][] {
  const texts: [string, Path][] = [];
  function visit(value: Json | undefined, path: Path, key: string): void {
    if (typeof value === 'string' && OPERATIVE.has(key)) texts.push([value, path]);
    if (Array.isArray(value)) for (const [i, item] of value.entries()) visit(item, [...path, i], key);
    if (isObject(value)) for (const name in value) visit(value[name], [...path, name], name);
  }
  visit(spec, [], '');
  return texts;
}

/** Warnings for the usernames, sandbox email addresses and org hosts in a spec of any kind. */
export async function orgBoundValues(org: Org, spec: Spec, usernameSuffix?: string): Promise<Finding[]> {
  const texts = operativeTexts(spec);
  const found = (pattern: RegExp): [string, Path][] =>
    texts.flatMap(([text, path]) => (text.match(pattern) ?? []).map((match): [string, Path] => [match, path]));
  const addresses = found(ADDRESS);
  const names = addresses.map(([address]) => address.toLowerCase());
  const users = (await queryIn(org, 'SELECT Username FROM User', 'Username', names).catch(orRefused)) ?? [];
  const usernames = users.map(({ Username }) => asText(Username)?.toLowerCase());

  function whatItIs(address: string): string | undefined {
    if (usernames.includes(address) || (usernameSuffix && address.endsWith(usernameSuffix.toLowerCase())))
      return 'a username';
    // A sandbox adds this to the email addresses of its users.
    return address.endsWith('.invalid') ? 'a sandbox email address' : undefined;
  }
  const bound = [
    ...addresses.map(([text, path]) => ({ text, path, what: whatItIs(text.toLowerCase()) })),
    ...found(ORG_HOST).map(([text, path]) => ({ text, path, what: 'the address' })),
  ];
  return bound.flatMap(({ text, path, what }) => {
    const message = `${formatPath(path)} holds ${text}, ${what} of one org, which may be wrong in another. Make it a variable, with a value for each environment.`;
    return what ? [warning('org-bound-value', path, message)] : [];
  });
}
