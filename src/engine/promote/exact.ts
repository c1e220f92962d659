// promote --exact: the target must end up with just what the source holds, maps and variables aside.
import { declarerOf, isFolder, isShare, keyOf, recipientOf } from '../../core/address.js';
import { isEdit } from '../../core/decide.js';
import { type Diagnostic, SfplanError } from '../../core/diagnostics.js';
import { diff, type Field } from '../../core/diff.js';
import { omit } from '../../core/json.js';
import { groupBy } from '../../core/lists.js';
import type { Change, Spec } from '../../core/plan.js';
import { sharesOf, withoutShares } from '../../core/shares.js';
import { apiOf } from '../../core/via.js';
import { count } from '../../core/words.js';
import type { Instance } from '../../kinds/kind.js';
import { loadManifests } from '../../manifest/load.js';
import { commonSpec } from '../../manifest/portable.js';
import { hasBlindSpots, inLossWords, lookBehind, MayNotLook } from '../../transport/blind-spots.js';
import { Unreadable } from '../../transport/transport.js';
import { differences, type Held } from '../diff/differences.js';
import { asDeclared } from '../merge/base.js';
import { writtenDiff } from '../merge/merge-in.js';
import type { Incoming } from '../merge/source.js';
import { among } from '../plan/intent.js';
import { implicitSharersOf } from '../plan/live.js';
import type { Planned } from '../plan.js';
import type { Underway } from './intent.js';

/** What the target will hold once these changes are made. */
function afterApply({ address, live, desired }: Instance, changes: Change[]): Spec | undefined {
  const spec = changes.some((change) => change.address === address) ? desired : live;
  const shares = changes
    .filter((change) => isShare(change.address))
    .map((change) => [recipientOf(change.address), change.after?.access]);
  return spec && live?.shares ? { ...spec, shares: { ...sharesOf(live), ...Object.fromEntries(shares) } } : spec;
}

/** Where the manifest, with the source's variables and names, differs from the source. After a change in git, `West` is not taken for `west`. */
async function declaredOtherwise(
  item: Incoming,
  declared: Spec,
  { isAhead, isNew }: { isAhead: boolean; isNew: boolean },
): Promise<{ held: Spec; fields: Field[] }> {
  const held = await item.normalize(item.held, declared, () => !isAhead);
  // A new report gets the target's defaults for what its manifest leaves open. Only the display options that the source
  // gave an applied manifest are taken to be the same there; the default columns differ from org to org.
  const defaults = item.lastApply && omit(held, item.kind.shape.leftToOrg ?? []);
  const wanted = await item.complete(declared, isNew ? defaults : held, true);
  return { held, fields: writtenDiff(item.kind, asDeclared(item, held), asDeclared(item, wanted)) };
}

const said = (value: Field['before']): string => (value === undefined ? 'nothing' : JSON.stringify(value));

/** Throws, with every value that would differ. `planned` must have read everything in its scope. */
export async function requireExact(
  { project, from, to, noShares, items, source, imported, notes, ahead }: Underway,
  planned: Planned,
  inScope: (address: string) => boolean,
): Promise<void> {
  // The target's overrides, with the source's variables and names.
  const { resources } = await loadManifests(project, { ...from, name: to.name, vars: { ...to.vars, ...from.vars } });
  const declared = new Map(resources.map(({ address, spec }) => [keyOf(address), spec]));
  const changesOf = groupBy(planned.plan.changes, ({ address }) => keyOf(declarerOf(address)));
  const problems: Diagnostic[] = [];
  const problem = (address: string, message: string, related?: Diagnostic['related']): void =>
    void problems.push({ severity: 'error', code: 'not-exact', address, message, related });

  const [isImported, isAhead] = [among(imported.addresses), among(ahead)];
  for (const item of items.filter(({ address }) => isImported(address) && inScope(address))) {
    const { address, kind } = item;
    const [instance, manifest] = [planned.instances.get(keyOf(address)), declared.get(keyOf(address))];
    const result = instance && afterApply(instance, changesOf.get(keyOf(address)) ?? []);
    if (!manifest || !instance || !result) {
      problem(address, `${address} would not reach ${to.name}.`);
      continue;
    }
    if (!noShares && isFolder(kind.name) && !manifest.parent && !manifest.shares)
      problem(
        address,
        `${address} has no shares in its manifest, so who can open it in ${to.name} is not checked. List them, or pass --no-shares.`,
      );
    const spelled = kind.mapRefs(manifest, source.spell);
    const { held, fields } = await declaredOtherwise({ ...item, resource: { address, spec: spelled } }, spelled, {
      isAhead: isAhead(address),
      isNew: !instance.live,
    });
    if (fields.length === 0 && instance.live) {
      // What the target keeps by itself, such as a share or an ignored value. A variable makes the two manifests differ.
      const sides: [Held, Held] = [
        { spec: held, environment: from, implicitSharers: item.implicitSharers ?? [] },
        { spec: result, environment: to, implicitSharers: implicitSharersOf(planned.orgIndex, instance) },
      ];
      const varying = diff(
        commonSpec(kind, spelled, from),
        commonSpec(kind, withoutShares(instance.resource?.spec ?? {}), to),
        kind.shape,
      );
      const isVariable = ({ path }: Field): boolean =>
        varying.some(
          (field) => !field.path.startsWith('shares') && (path.startsWith(field.path) || field.path.startsWith(path)),
        );
      fields.push(...differences(kind, ...sides).fields.filter((field) => isEdit(field) && !isVariable(field)));
    }
    const lines = fields
      .filter(({ path }) => !noShares || !path.startsWith('shares'))
      .map(({ path, before, after }) => ({
        message: `${path}: ${from.name} has ${said(before)}; ${to.name} would have ${said(after)}`,
      }));
    if (lines.length > 0) problem(address, `${address} would differ from ${from.name}:`, lines);
  }
  for (const { address, reason } of imported.leftOut.filter(({ foreign }) => !foreign))
    problem(address, `${address} is left out. ${reason}`);
  for (const { address, code, words } of notes.filter((note) => inScope(note.address))) {
    if (code === 'rest-loses') problem(address, `${address} goes by REST, which may not carry ${words}.`);
    if (code === 'metadata-loses')
      problem(address, `${address} goes by the Metadata API, which does not carry ${words}.`);
    if (code === 'unchecked' && words) problem(address, `${address} may have more than REST carries. ${words}`);
  }
  // The target's copy may have what only XML shows, such as highlighting. A promotion by REST cannot match that.
  const byRest = [...planned.instances.values()].flatMap(({ address, kind, row, live }) => {
    const isRest = hasBlindSpots('rest', kind) && apiOf(kind.name, live).hidesEdits;
    return row && isRest && isImported(address) && inScope(address) ? { address, kind, id: row.id, listed: row } : [];
  });
  for (const [i, look] of (await lookBehind(planned.orgIndex, 'rest', byRest)).entries()) {
    const address = byRest[i]?.address ?? '';
    if (look instanceof MayNotLook) continue;
    if (look instanceof Unreadable)
      problem(address, `In ${to.name}, ${address} may have more than REST shows. ${look.message}`);
    else if (look.losses.length > 0)
      problem(address, `In ${to.name}, ${address} has ${inLossWords(look.losses)}, which REST does not carry.`);
  }
  if (problems.length === 0) return;
  const message = `With --exact, nothing was applied to ${to.name}: ${count(problems.length, 'resource')} would not be as in ${from.name}.`;
  throw new SfplanError('not-exact', message, [...problems, { severity: 'error', code: 'not-exact', message }]);
}
