// What the org would refuse, found at plan time and all at once.

import pLimit from 'p-limit';
import {
  declarerOf,
  isFolder,
  isShare,
  type KindName,
  keyOf,
  type PeopleType,
  type Ref,
  recipientOf,
  refAddress,
} from '../../core/address.js';
import { type Diagnostic, isError, warning } from '../../core/diagnostics.js';
import type { Row } from '../../core/kind.js';
import { byAddress, groupBy, unique } from '../../core/lists.js';
import type { AwaitedField, Change, Spec } from '../../core/plan.js';
import { narrows, parseRecipient, RECIPIENTS } from '../../core/shares.js';
import type { Via } from '../../core/via.js';
import { count, inWords, sameName } from '../../core/words.js';
import { KINDS, kindNamed } from '../../kinds/index.js';
import type { Instance, Kind, Noted } from '../../kinds/kind.js';
import { supportedShareTypes } from '../../kinds/share/index.js';
import { diagnose, locateValue } from '../../manifest/locate.js';
import { nameInManifests, nameInOrg } from '../../manifest/people-names.js';
import type { Environment } from '../../manifest/project.js';
import { inlineYaml } from '../../manifest/render-yaml.js';
import { READS_QUEUED, readAll } from '../../transport/index.js';
import { type Transport, Unreadable } from '../../transport/transport.js';
import type { Session } from '../session.js';
import { type Awaiting, awaitedIn, awaitedWarning, markAwaited } from './awaited-fields.js';
import { among, type Intent } from './intent.js';
import { transportOf } from './live.js';
import type { Matched } from './match.js';
import { checkReferences } from './references.js';
import { unlessOrgTakes } from './validate.js';

const CALLS_PER_CHANGE = 4;

async function checkByKind(matched: Matched, changes: Change[]): Promise<Noted[]> {
  const { instances, orgIndex } = matched;
  const { org, directory } = orgIndex;
  async function read(name: KindName, rows: Row[], via: Via = 'rest'): Promise<(Spec | undefined)[]> {
    const items = rows.map((listed) => ({ kind: kindNamed(name) as Kind, id: listed.id, listed }));
    return (await readAll(orgIndex.transports[via], items)).map((live) =>
      live instanceof Unreadable ? undefined : live?.spec,
    );
  }
  function declared(ref: Ref): Spec | undefined {
    const instance = instances.get(keyOf(refAddress(ref)));
    return instance?.desired ?? instance?.resource?.spec;
  }
  const planned = async (ref: Ref): Promise<Spec | undefined> => declared(ref) ?? orgIndex.specOf(ref);
  const isChanged = among(changes);
  const affected = [...instances.values()]
    .filter(({ address, rewritten }) => rewritten && !isChanged(address))
    .map(({ address, live }) => ({ address, before: live, after: live }));
  const noted = await pLimit(READS_QUEUED).map([...changes, ...affected], async ({ address, before, after }) => {
    const kind = instances.get(keyOf(address))?.kind;
    if (!kind || !after) return [];
    const impossible = before && kind.cannotChange?.(before, after);
    const findings = impossible
      ? [impossible]
      : await kind.preflight?.(after, { org, live: before, planned, declared, changes });
    return (findings ?? []).map((finding): Noted => ({ ...finding, address }));
  });
  const view = { org, directory, changes, instances, read };
  return [...noted, ...(await Promise.all(KINDS.map((kind) => kind.preflightPlan?.(view) ?? [])))].flat();
}

// The org's list is not known to be complete: the recorded ones leave out `organization`.
async function checkShareTypes(
  { orgIndex: { org, directory }, instances }: Matched,
  changes: Change[],
): Promise<Noted[]> {
  const typeOf = ({ address }: Change): string => parseRecipient(recipientOf(address)).type;
  const grants = changes.filter(
    (change) => isShare(change.address) && !narrows(change) && RECIPIENTS[typeOf(change)]?.refers === 'role',
  );
  const folder =
    grants[0] &&
    (instances.get(keyOf(declarerOf(grants[0].address)))?.row ??
      KINDS.flatMap(({ name }) => (isFolder(name) ? directory.rows(name) : [])).find((row) => !row.holderId));
  const supported = folder && (await supportedShareTypes(org, folder.id));
  return grants
    .filter((change) => supported && !supported.includes(typeOf(change).toLowerCase()))
    .map((change) => ({
      ...warning(
        'share-type',
        ['shares'],
        `This org does not list ${typeOf(change)} among its types of share (${inWords(supported ?? [])}), and may refuse it.`,
      ),
      address: declarerOf(change.address),
      cause: `share type ${typeOf(change)}`,
    }));
}

function byTransport({ orgIndex, instances }: Matched, changes: Change[]): Map<Transport, Change[]> {
  const groups = new Map<Transport, Change[]>(Object.values(orgIndex.transports).map((transport) => [transport, []]));
  for (const change of changes)
    groups.get(transportOf(orgIndex, instances.get(keyOf(declarerOf(change.address))) as Instance))?.push(change);
  return groups;
}

/** Creates alone read nothing, so without this a user's lack of access would show only half way through the apply. */
async function requireAccess(matched: Matched, changes: Change[]): Promise<void> {
  for (const [transport, group] of byTransport(matched, changes))
    if (group.length > 0) await transport.requireAccess?.();
}

function checkApiAllowance(matched: Matched, changes: Change[]): Noted[] {
  const usage = matched.orgIndex.org.client.usage();
  const needed = [...byTransport(matched, changes)].reduce(
    (sum, [{ batchSize }, group]) => sum + Math.ceil(group.length / batchSize) * CALLS_PER_CHANGE,
    0,
  );
  if (!usage || needed === 0 || usage.limit - usage.used >= needed) return [];
  return [
    warning(
      'api-quota',
      [],
      `The org's daily API allowance looks too short for ${count(changes.length, 'change')}, which may take ${needed} calls. An apply that runs out stops, and can be run again later.`,
    ),
  ];
}

/** Gives each finding its place in the files, and puts those that share a cause under the first. */
function arrange(noted: Noted[], intent: Intent, environment: Environment): Diagnostic[] {
  const sorted = noted.sort(
    (a, b) =>
      Number(isError(b)) - Number(isError(a)) || byAddress({ address: a.address ?? '' }, { address: b.address ?? '' }),
  );
  const placed = (finding: Noted): Diagnostic => {
    const { address, ref } = finding;
    const origin = intent.origins?.get(keyOf(address ?? ''));
    const position =
      origin && ref && locateValue(origin, (text) => sameName(nameInOrg(environment, ref.type, text), ref.name));
    return { ...diagnose(origin, finding, address), ...position };
  };
  let alone = 0;
  return [...groupBy(sorted, ({ cause }) => cause ?? String(alone++)).values()].map((group) => {
    const [first, ...rest] = group.map(placed) as [Diagnostic, ...Diagnostic[]];
    const others = rest.filter(
      ({ file, line, address }) => file !== first.file || line !== first.line || address !== first.address,
    );
    const related = others.map(({ address, message, file, line, column }) => ({
      message: message === first.message ? `The same in ${address}.` : message,
      file,
      line,
      column,
    }));
    return related.length > 0 ? { ...first, related } : first;
  });
}

/** The lines of sfplan.yaml that would supply the missing people and variables. */
function linesToAdd(noted: Noted[], { unset = [] }: Intent, environment: Environment): Diagnostic[] {
  const block = (key: string, names: string[], value: string): string[] =>
    names.length > 0
      ? [
          `    ${key}:`,
          ...unique(names)
            .sort()
            .map((name) => `      ${inlineYaml(name)}: ${value}`),
        ]
      : [];
  const missing = (type: PeopleType): string[] =>
    noted.flatMap(({ code, ref }) =>
      ref && code === `unknown-${type}` ? [nameInManifests(environment, type, ref.name)] : [],
    );
  const lines = [
    ...(['user', 'group', 'role'] as const).flatMap((type) => block(`${type}s`, missing(type), 'NAME_IN_THIS_ORG')),
    ...block('vars', unset, 'VALUE_IN_THIS_ORG'),
  ];
  const related = ['environments:', `  ${environment.name}:`, ...lines].map((message) => ({ message }));
  const message = 'For what has another name or value in this org, add these lines to sfplan.yaml and fill them in:';
  return lines.length > 0 ? [{ severity: 'warning', code: 'lines-to-add', message, related }] : [];
}

export async function preflight(
  matched: Matched,
  changes: Change[],
  intent: Intent,
  { project, environment }: Pick<Session, 'project' | 'environment'>,
): Promise<{ diagnostics: Diagnostic[]; awaitedFields: AwaitedField[] }> {
  await requireAccess(matched, changes);
  const found = await Promise.all([
    checkReferences(matched, changes),
    checkByKind(matched, changes)
      .then((noted) => markAwaited(project.dir, matched, changes, noted))
      .then((noted) => unlessOrgTakes(matched, changes, noted)),
    checkShareTypes(matched, changes),
  ]);
  const all: Awaiting[] = [...found.flat(), ...checkApiAllowance(matched, changes)];
  const [awaitedFields, noted] = [awaitedIn(all), all.filter(({ awaits }) => !awaits)];
  const diagnostics = [
    ...arrange(noted, intent, environment),
    ...linesToAdd(noted, intent, environment),
    ...awaitedFields.map((field) => awaitedWarning(field, environment.name)),
  ];
  return { diagnostics, awaitedFields };
}
