// Whether everything that a resource refers to is there, and will stay.
import {
  declarerOf,
  idOf,
  isIdRef,
  isPeople,
  isShare,
  keyOf,
  nameOf,
  type Ref,
  recipientOf,
  refAddress,
  shortId,
} from '../../core/address.js';
import type { Instance } from '../../core/decide.js';
import { error, type Finding, warning } from '../../core/diagnostics.js';
import { asText } from '../../core/json.js';
import { refsOf } from '../../core/kind.js';
import { groupBy } from '../../core/lists.js';
import { isRemoval } from '../../core/order.js';
import type { Change } from '../../core/plan.js';
import { narrows } from '../../core/shares.js';
import { didYouMean, inWords } from '../../core/words.js';
import { dashboard } from '../../kinds/dashboard/index.js';
import { orRefused } from '../../salesforce/errors.js';
import { queryIn } from '../../salesforce/soql.js';
import { among } from './intent.js';
import type { Matched } from './match.js';

/** A finding about a resource. With `ref`, it is placed where that name is written. */
export type Noted = Finding & { address?: string; ref?: Ref };

async function missing({ orgIndex, instances }: Matched, ref: Ref): Promise<Finding> {
  const { type, name } = ref;
  if (!isPeople(type)) {
    const declared = [...instances.values()]
      .filter(({ kind, resource }) => resource && kind.name === type)
      .map(({ address }) => nameOf(address));
    const rows = orgIndex.directory.rows(type);
    const hint = didYouMean(rows.find(({ label }) => label === name)?.name ?? name, [
      ...declared,
      ...rows.map((row) => row.name),
    ]);
    return error(
      'unknown-reference',
      [],
      `There is no ${type.replace('-', ' ')} ${name}, in the manifests or in the org.${hint || ' Declare it, or correct the name.'}`,
    );
  }
  const hint = didYouMean(name, await orgIndex.people.someNames(type));
  return error(
    `unknown-${type}`,
    [],
    `The org has no ${type} ${name}.${hint} If it has another name here, map it in sfplan.yaml.`,
  );
}

/** The references that a change will write. */
function refsWritten({ kind }: Instance, change: Change): Ref[] {
  if (isShare(change.address))
    return narrows(change) ? [] : refsOf(kind, { shares: { [recipientOf(change.address)]: 'view' } });
  return change.after ? refsOf(kind, change.after) : [];
}

export async function checkReferences(matched: Matched, changes: Change[]): Promise<Noted[]> {
  const { directory, people } = matched.orgIndex;
  const changesOf = groupBy(changes, ({ address }) => keyOf(declarerOf(address)));
  const isDeleted = among(changes.filter(isRemoval).map(({ address }) => address));
  const explained = new Map<string, Finding>();
  const noted: Noted[] = [];
  for (const [key, instance] of matched.instances) {
    const { address, kind, resource } = instance;
    if (!resource) continue;
    const written = (changesOf.get(key) ?? []).flatMap((change) => refsWritten(instance, change));
    const isWritten = among(written.map(refAddress));
    const refs = new Map([...refsOf(kind, resource.spec), ...written].map((ref) => [keyOf(refAddress(ref)), ref]));
    for (const [cause, ref] of refs) {
      const note = (finding: Finding): void =>
        void noted.push({ ...finding, address, ref, cause: `${finding.severity} ${cause}` });
      if (isDeleted(cause)) {
        note(
          error(
            'in-use',
            [],
            `${refAddress(ref)} has no manifest, so it would be deleted, but ${address} uses it. Put its manifest back, stop using it, or run \`sfplan forget ${refAddress(ref)}\`.`,
          ),
        );
      } else if (ref.type === 'user' && people.named('user', ref.name)?.active === false) {
        note(
          (isWritten(cause) ? error : warning)(
            'inactive-user',
            [],
            `The user ${ref.name} is inactive. Name an active user, or map this one under users in sfplan.yaml.`,
          ),
        );
      } else if (isWritten(cause) && !isIdRef(ref.name) && !directory.idOf(ref) && !directory.isDeclared(ref)) {
        if (!explained.has(cause)) explained.set(cause, await missing(matched, ref));
        note(explained.get(cause) as Finding);
      }
    }
  }
  return noted;
}

const MOST_DESCRIBED = 300;

/** Pairs of dashboard id and report id; undefined when there is no way to tell. */
async function usesOf(
  { orgIndex: { org, directory } }: Matched,
  reportIds: string[],
  dashboardIds: string[],
): Promise<[string, string][] | undefined> {
  const select = 'SELECT DashboardId, CustomReportId FROM DashboardComponent';
  const components = await queryIn(org, select, 'CustomReportId', reportIds).catch(orRefused);
  if (components)
    return components.map(({ DashboardId, CustomReportId }) => [
      asText(DashboardId) ?? '',
      asText(CustomReportId) ?? '',
    ]);
  // That field needs a permission which few deployers have.
  if (dashboardIds.length > MOST_DESCRIBED) return undefined;
  const described = await Promise.all(
    dashboardIds.map(async (id) => ({ id, live: await dashboard.read(org, id, directory.row(id)).catch(orRefused) })),
  );
  return described.flatMap(({ id, live }) =>
    (live?.spec.widgets ?? []).map(({ report = '' }): [string, string] => [id, idOf(report)]),
  );
}

/** Salesforce refuses to delete a report that a dashboard shows, including one that this project does not declare. */
export async function checkReportsInUse(matched: Matched, changes: Change[]): Promise<Noted[]> {
  const { instances, orgIndex } = matched;
  const idOfChange = ({ address }: Change): string => instances.get(keyOf(address))?.row?.id ?? '';
  const reports = changes.filter((change) => isRemoval(change) && change.address.startsWith('report/'));
  if (reports.length === 0) return [];
  // What a changed dashboard will show is known from its manifest.
  const changing = new Set(changes.map((change) => shortId(idOfChange(change))));
  const staying = orgIndex.directory.rows('dashboard').filter(({ id }) => !changing.has(shortId(id)));
  const uses = await usesOf(
    matched,
    reports.map(idOfChange),
    staying.map(({ id }) => id),
  );
  if (!uses)
    return [
      warning(
        'in-use',
        [],
        'This user cannot ask which dashboards show the reports to be deleted. Salesforce refuses to delete one that is shown.',
      ),
    ];
  const users = groupBy(
    uses.filter(([id]) => !changing.has(shortId(id))),
    ([, reportId]) => shortId(reportId),
  );
  return reports.flatMap((change) => {
    const names = new Set(
      users
        .get(shortId(idOfChange(change)))
        ?.map(([id]) => `"${orgIndex.directory.row(id)?.label ?? 'one that this user cannot see'}"`),
    );
    const message = `${change.address} would be deleted, but the dashboard ${inWords([...names].sort())} shows it and stays. Remove that widget first, or run \`sfplan forget ${change.address}\`.`;
    return names.size > 0
      ? [{ ...error('in-use', [], message), address: change.address, cause: `error ${keyOf(change.address)}` }]
      : [];
  });
}
