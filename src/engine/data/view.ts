// A dashboard's filter options and running user, chosen by name.
import { sameId } from '../../core/address.js';
import { SfplanError } from '../../core/diagnostics.js';
import { asObject, asObjects, asText, asTexts, type JsonObject } from '../../core/json.js';
import { inWords, sameName } from '../../core/words.js';
import { rest as dashboards } from '../../kinds/dashboard/rest.js';
import { filterKeys } from '../../kinds/dashboard/spec.js';
import { nameInOrg } from '../../manifest/people-names.js';
import type { View } from '../../salesforce/dashboard-runs.js';
import { incomplete, type Org } from '../../salesforce/org.js';
import { didYouMean } from '../../text/suggest.js';
import { type Finder, type Found, savedId } from './find.js';

/** `filters` read `NAME=OPTION`; `runAs` is a username. */
export type Choice = { filters?: string[]; runAs?: string };

/** What an option is called: its label, or failing that its condition. */
export function optionName({ alias, operation, value, startValue, endValue }: JsonObject): string {
  const operator = asText(operation) ?? 'equals';
  const bounds = asTexts([startValue, endValue]).join(' and ');
  return asText(alias) ?? `${operator === 'equals' ? '' : `${operator} `}${asText(value) ?? bounds}`;
}

export const filterNames = (filters: JsonObject[]): string[] =>
  filterKeys(filters.map(({ name }) => ({ name: asText(name) ?? '' })));

/** Whose data a dashboard shows unless told otherwise. For one that runs as its viewer, the API names its creator. */
export const usualUserId = (org: Org, { dashboardType, runningUser }: JsonObject): string | undefined =>
  dashboardType === 'LoggedInUser' ? org.user.id : asText(asObject(runningUser).id);

const choices = (typed: string, names: string[]): string =>
  didYouMean(typed, names) || ` It has ${inWords(names.map((name) => `"${name}"`)) || 'none'}.`;

function chooseOptions(address: string, filters: JsonObject[], typed: string[]): (string | undefined)[] {
  const names = filterNames(filters);
  const chosen: (string | undefined)[] = filters.map(() => undefined);
  const refuse = (message: string): never => {
    throw new SfplanError('invalid-filter', message);
  };
  for (const text of typed) {
    const [, name = '', wanted = ''] =
      /^\s*(.+?)\s*=\s*(.*?)\s*$/s.exec(text) ??
      refuse(`"${text}" chooses nothing. Write a dashboard filter and one of its options, as in "Region=East".`);
    const index = names.findIndex((known) => sameName(known, name));
    if (index < 0) refuse(`${address} has no filter "${name}".${choices(name, names)}`);
    if (chosen[index]) refuse(`The filter "${names[index]}" is given twice, and takes one option.`);
    const options = asObjects(filters[index]?.options);
    const byValue = options.filter(({ value }) => sameName(asText(value) ?? '', wanted));
    const option =
      options.find((one) => sameName(optionName(one), wanted)) ??
      (byValue.length === 1 ? byValue[0] : undefined) ??
      refuse(`The filter "${names[index]}" has no option "${wanted}".${choices(wanted, options.map(optionName))}`);
    chosen[index] = asText(option.id) ?? incomplete('a filter option has no id');
  }
  return chosen;
}

async function chooseUser(
  { session, orgIndex }: Finder,
  address: string,
  described: JsonObject,
  typed: string,
): Promise<string | undefined> {
  const name = nameInOrg(session.environment, 'user', typed);
  await orgIndex.people.loadNames([{ type: 'user', name }]);
  const user = orgIndex.people.named('user', name);
  if (!user) {
    const hint = didYouMean(name, await orgIndex.people.someNames('user'));
    throw new SfplanError('unknown-user', `The org has no user ${name}.${hint}`);
  }
  if (!user.active) throw new SfplanError('inactive-user', `The user ${name} is inactive.`);
  if (described.canChangeRunningUser === true) return user.id;
  if (sameId(usualUserId(session.org, described), user.id)) return undefined;
  if (described.canChangeRunningUser !== false) return user.id;
  const message = `${address} cannot be viewed as another user. That takes runAs: { user: NAME, team: true } on the dashboard.`;
  throw new SfplanError('usage', message);
}

export async function describeDashboard({ session }: Finder, found: Found): Promise<JsonObject> {
  const live = await dashboards.read(session.org, savedId(found));
  return live?.raw ?? incomplete(`${found.address} is listed, but cannot be described`);
}

export async function viewOf(finder: Finder, found: Found, { filters = [], runAs }: Choice): Promise<View> {
  if (filters.length === 0 && runAs === undefined) return {};
  const described = await describeDashboard(finder, found);
  return {
    options: chooseOptions(found.address, asObjects(described.filters), filters),
    runningUser: runAs === undefined ? undefined : await chooseUser(finder, found.address, described, runAs),
  };
}
