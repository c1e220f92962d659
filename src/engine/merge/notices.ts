// What a merge warns of.
import { nameOf } from '../../core/address.js';
import { caution, type Diagnostic } from '../../core/diagnostics.js';
import { inWords, sameName } from '../../core/words.js';
import type { Base } from '../../manifest/bases.js';
import type { Additions } from '../../manifest/portable.js';
import type { Incoming, Source } from './source.js';

/** One warning about all of these addresses, or none if there are none. */
export const cautionAbout = (code: string, addresses: string[], say: (listed: string) => string): Diagnostic[] =>
  addresses.length > 0 ? [caution(code, say(inWords(addresses)))] : [];

/** Says which variables and name maps the merge has added to sfplan.yaml. */
export function additionNotices({ vars, users, groups, roles }: Additions, environment: string): Diagnostic[] {
  function variable(name: string): Diagnostic {
    const message = `An id became the variable \${${name}}, set for ${environment} in sfplan.yaml. Ids differ between orgs, so set it for each other environment too.`;
    return caution('id-variable', message);
  }
  function mapped([name, inOrg]: [string, string]): Diagnostic {
    const message =
      name === inOrg
        ? `${name} does not follow the naming of ${environment}, so sfplan.yaml now maps it to itself there.`
        : `In manifests, ${inOrg} means someone else, so the ${inOrg} of ${environment} is ${name}. sfplan.yaml now maps it.`;
    return caution('name-mapped', message);
  }
  const names = Object.entries({ ...users, ...groups, ...roles });
  return [...Object.keys(vars).sort().map(variable), ...names.sort().map(mapped)];
}

/** `base` is undefined at the first import. The org chooses a dashboard's API name, so for those only a later change is news. */
export function renameNotice({ name }: Source, { address, kind, identity }: Incoming, base?: Base): Diagnostic[] {
  const now = identity?.apiName;
  const was = base ? (base.apiName ?? nameOf(address)) : kind.renamable ? nameOf(address) : now;
  if (!now || sameName(now, was) || sameName(now, nameOf(address))) return [];
  const message = `In ${name}, ${address} now has the API name ${now}. Its manifest keeps the old one; to rename it everywhere, write name: ${now} and renamedFrom: ${nameOf(address)}.`;
  return [caution('renamed-in-source', message, address)];
}

const MANY_OLD_STAMPS = 20;

/** `resaved` is how many bases keep the stamp of an earlier save. */
export function oldStampsNotice({ name }: Source, resaved: number): Diagnostic[] {
  const message = `${resaved} resources were saved in ${name} with no change, so each run reads them again. Run this once with --refresh, and commit their new stamps.`;
  return resaved >= MANY_OLD_STAMPS ? [caution('old-stamps', message)] : [];
}

export const findingNotices = async ({ address, findings }: Incoming): Promise<Diagnostic[]> =>
  ((await findings?.()) ?? []).map(({ code, message }) => caution(code, `In ${address}, ${message}`, address));
