// A manifest that gains or loses `via: metadata`, by hand or by an import. Its new writer loses nothing unasked either.
import { caution, type Diagnostic, error } from '../../core/diagnostics.js';
import { editsAtRisk, type Field } from '../../core/diff.js';
import { asObject } from '../../core/json.js';
import type { Loss } from '../../core/kind.js';
import { lastManifest } from '../../core/ledger.js';
import type { Drift, Spec } from '../../core/plan.js';
import { asFarAsDeclared } from '../../core/unmanaged-keys.js';
import { APIS, sameWriter } from '../../core/via.js';
import { inWords } from '../../core/words.js';
import { withWriter } from '../../kinds/by-transport.js';
import { lossesIn, refusedBy } from '../../kinds/carriage.js';
import type { Instance, Kind } from '../../kinds/kind.js';
import { diagnose, type Origin } from '../../manifest/locate.js';
import { asFields, hiddenFrom, inLossWords } from '../../transport/blind-spots.js';
import { type OrgIndex, withNames, writerOf } from './live.js';

/** What `from` has that REST cannot see, and `to` no longer has. */
function removedFromXml(kind: Kind, from: Spec, to: Spec): Loss[] {
  const kept = new Set(hiddenFrom('rest', kind, to).map(({ path }) => path));
  return hiddenFrom('rest', kind, from).filter(({ path }) => !kept.has(path));
}

/** REST cannot remove what it cannot see. So a manifest that drops `via` together with its highlights is deployed once more. */
export function deployOnceMore(instance: Instance, origin: Origin | undefined): Diagnostic[] {
  const { address, kind, resource, entry, row } = instance;
  const previous = lastManifest(entry);
  if (!resource || !row || !previous || sameWriter(previous, resource.spec) || APIS[writerOf(instance)].replaces)
    return [];
  const removed = removedFromXml(kind, previous, resource.spec);
  if (removed.length === 0) return [];
  if (refusedBy('metadata', kind.carriage, resource.spec).length > 0) {
    const message = `REST cannot remove ${inLossWords(removed)} from ${address}. Apply that removal with via: metadata first, and take the key out afterwards.`;
    return [diagnose(origin, error('needs-metadata', [], message), address)];
  }
  const spec = withWriter(kind, resource.spec, 'metadata');
  Object.assign(instance, { manifest: resource.spec, resource: { ...resource, spec } });
  return [];
}

/** A deploy replaces the whole definition, so it drops what a REST manifest left to the org. */
async function leftToOrg(orgIndex: OrgIndex, { kind, entry, live, desired }: Instance): Promise<Field[]> {
  if (!entry?.declared || !entry.saved || !live || !desired || sameWriter(entry.saved, live)) return [];
  const upTo = (spec: Spec, bound: Spec): Spec => asObject(asFarAsDeclared(spec, bound, kind.shape));
  const saved = await withNames(orgIndex, kind, entry.saved);
  const known = upTo(live, kind.withoutAutomatic?.(saved) ?? saved);
  // REST never showed these, or showed them in a form of its own, such as a text widget.
  const unknown = (spec: Spec): Loss[] =>
    lossesIn('rest', kind.carriage, spec).filter(({ elsewhere }) => elsewhere !== 'shown');
  const [held, kept] = [unknown(live), unknown(desired)];
  return [
    // `auto` only says to let the org choose.
    ...editsAtRisk(upTo(known, entry.declared), known, desired, kind.shape).filter(({ after }) => after !== 'auto'),
    ...asFields(
      live,
      held.filter(({ path }) => !kept.some((loss) => loss.path === path)),
    ),
  ];
}

/** What a change of writer would lose of a resource that has been read. */
export async function lostToNewWriter(
  orgIndex: OrgIndex,
  instance: Instance,
): Promise<{ drift: Drift[]; diagnostics: Diagnostic[] }> {
  const { address, kind, manifest, live = {}, desired = {} } = instance;
  if (!APIS[writerOf(instance)].replaces) return { drift: [], diagnostics: [] };
  const removed = manifest ? removedFromXml(kind, live, desired) : [];
  const fields = manifest ? asFields(live, removed) : await leftToOrg(orgIndex, instance);
  if (fields.length === 0) return { drift: [], diagnostics: [] };
  const problem = manifest
    ? `Without via: metadata, ${address} loses ${inLossWords(removed)}. To keep that, put the keys back.`
    : `With via: metadata, ${address} loses what its manifest left to the org (${inWords(
        fields.map(({ path }) => path),
        'and',
        5,
      )}). To keep that, add it to the manifest.`;
  return {
    drift: [{ address, reason: 'hidden', fields }],
    diagnostics: [caution('would-lose', `${problem} To give it up, pass --overwrite ${address}.`, address)],
  };
}
