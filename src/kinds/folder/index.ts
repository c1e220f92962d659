import { type KindName, keyOf, PUBLIC_FOLDER, shortId } from '../../core/address.js';
import { error, type Finding, warning } from '../../core/diagnostics.js';
import { upFrom } from '../../core/directory.js';
import { asText, compact, type JsonObject } from '../../core/json.js';
import { isRemoval } from '../../core/order.js';
import { isKnownRecipient, type Shares } from '../../core/shares.js';
import { sameName } from '../../core/words.js';
import { route } from '../../salesforce/org.js';
import type { Completion, Instance, Kind, Noted, PlanView } from '../kind.js';
import { checkShares, mapShareRefs, sharesFromManifest, sharesToManifest } from '../share/manifest.js';
import { capitalised, mapDefined } from '../shared.js';
import { normalizeText, trimmed } from '../spelling.js';
import { callsFor } from './rest.js';
import type { FolderSpec } from './spec.js';

function* check(folder: JsonObject): Generator<Finding> {
  yield* checkShares(folder.shares);
  if (folder.parent && folder.shares) {
    yield error(
      'subfolder-shares',
      ['shares'],
      'Only a root folder can be shared; a subfolder inherits. Move shares to the root folder.',
    );
  }
  if (folder.placeholder === true && (folder.shares || folder.xml)) {
    const message =
      'A placeholder has only a label and a parent. To manage the rest of this folder, remove placeholder.';
    yield error('invalid-value', ['placeholder'], message);
  }
  if (sameName(asText(folder.parent), PUBLIC_FOLDER)) {
    yield error('invalid-value', ['parent'], 'The public folder cannot hold folders. Remove parent.');
  }
}

/** The list is exact, except that the creator and the caller keep a share that it does not mention. So does a type that sfplan does not know. */
function exactShares(declared: Shares, { live, implicitSharers }: Completion<FolderSpec>): Shares {
  const kept = Object.entries(live?.shares ?? {}).filter(
    ([recipient]) => !isKnownRecipient(recipient) || implicitSharers.some((user) => recipient === `user:${user}`),
  );
  const listed = Object.entries({ ...declared, ...Object.fromEntries(kept), ...declared });
  return Object.fromEntries(listed.filter(([, access]) => access !== 'none'));
}

/** Salesforce deletes a folder only once what was deleted from it has left the recycle bin. */
function preflightPlan(folderKind: KindName, { changes, instances }: PlanView): Noted[] {
  const removed = changes.filter(isRemoval).flatMap(({ address }) => instances.get(keyOf(address)) ?? []);
  const folders = new Map(
    removed.flatMap((item) => (item.kind.name === folderKind && item.row ? [[shortId(item.row.id), item]] : [])),
  );
  const holderOf = ({ row }: Instance): Instance | undefined => folders.get(shortId(row?.holderId ?? ''));
  // A folder that stays keeps the folders around it too.
  const kept = new Set(
    removed.filter(({ kind }) => kind.name !== folderKind).flatMap((item) => upFrom(holderOf(item), holderOf)),
  );
  return [...kept].map(({ address }) => {
    const message = `What is deleted from ${address} goes to the recycle bin, and Salesforce may keep the folder, with its shares, until that is emptied. Each later apply tries again.`;
    return { ...warning('recycle-bin', [], message), address };
  });
}

function folderKind(type: 'report' | 'dashboard'): Kind<FolderSpec> {
  const name = `${type}-folder` as const;
  return {
    name,
    manifestKind: `${capitalised(type)}Folder`,
    schema: 'folder',
    // A creator's share stays when a manifest stops listing it.
    shape: { keyByKey: ['shares'], leftWhenRemoved: ['shares'] },
    folderKind: name,
    stamped: false,
    renamable: true,
    accessKeys: ['parent'],
    check,
    preflightPlan: async (plan) => preflightPlan(name, plan),
    fromManifest: (manifest) => ({
      ...compact({
        label: String(manifest.label),
        parent: asText(manifest.parent),
        xml: manifest.xml as JsonObject | undefined,
        placeholder: manifest.placeholder === true || undefined,
      }),
      ...(manifest.shares && { shares: sharesFromManifest(manifest.shares) }),
    }),
    toManifest: ({ label, parent, shares, xml, placeholder }) => ({
      label,
      parent,
      shares: mapDefined(shares, sharesToManifest),
      xml,
      placeholder,
    }),
    mapRefs: (spec, rename) => ({
      ...spec,
      ...(spec.parent && { parent: rename(name, spec.parent) }),
      ...(spec.shares && { shares: mapShareRefs(spec.shares, rename) }),
    }),
    place: ({ label, parent }) => ({ holder: mapDefined(parent, (holder) => ({ type: name, name: holder })), label }),
    link: (id) => route`/lightning/r/Folder/${id}/view`,

    ...callsFor(type),
    xml: async () => (await import('./xml.js'))[`${type}FolderXml`],
    normalize: async (live, like, _, looseMatch) => normalizeText(live, like, { label: trimmed }, looseMatch),
    complete: async (declared, context) => ({
      ...declared,
      ...(declared.placeholder && context.live && { label: context.live.label, parent: context.live.parent }),
      xml: undefined,
      placeholder: undefined,
      shares: declared.shares ? exactShares(declared.shares, context) : context.live?.shares,
    }),

    cannotChange(live, spec) {
      if (sameName(live.parent, spec.parent)) return undefined;
      const now = live.parent ? `under ${live.parent}` : 'a root folder';
      // DX repositories often store a subfolder flat, and then nobody means to move it.
      const toStay = live.parent ? `write \`parent: ${live.parent}\`, or import it from the org` : 'remove parent';
      return error(
        'cannot-change',
        ['parent'],
        `A folder cannot be moved (it is ${now}). To keep it where it is, ${toStay}. To move it, declare a folder with another name in the new place, move the contents to it, and remove this one.`,
      );
    },
  };
}

export const reportFolder = folderKind('report');
export const dashboardFolder = folderKind('dashboard');
