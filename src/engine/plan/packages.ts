// Adopting, for a user who cannot see which items belong to a managed package.
import { keyOf, sameId } from '../../core/address.js';
import { type Instance, isAdoption } from '../../core/decide.js';
import { caution, type Diagnostic, error } from '../../core/diagnostics.js';
import type { Directory } from '../../core/directory.js';
import { groupBy } from '../../core/lists.js';
import { inWords } from '../../core/words.js';
import { diagnose } from '../../manifest/locate.js';
import { PERMISSION_LABELS } from '../../salesforce/caller.js';
import type { Intent } from './intent.js';

const CANNOT_TELL = `Without the permission "${PERMISSION_LABELS.CustomizeApplication}", this user cannot tell a managed package's items from the org's own`;

/**
 * A package's item can have the same API name as one of the org's. So a name alone is not enough to adopt by:
 * it must be the only item of that name, and in the folder that the manifest gives. Even then the plan warns.
 */
export function checkAdoptedPackages(directory: Directory, instances: Instance[], intent: Intent): Diagnostic[] {
  const unsure = instances.filter((instance) => isAdoption(instance) && instance.row?.mayBePackaged);
  const namesakes = groupBy(
    [...new Set(unsure.map(({ kind }) => kind.name))].flatMap((kind) =>
      directory.rows(kind).map(({ name }) => keyOf(`${kind}/${name}`)),
    ),
    (key) => key,
  );

  function doubtAbout({ kind, resource, row }: Instance): string | undefined {
    if ((namesakes.get(keyOf(`${kind.name}/${row?.name}`))?.length ?? 0) > 1)
      return `The org has several with the API name ${row?.name}. Use a deployer who has it, or choose another name.`;
    const { holder } = kind.place(resource?.spec ?? {});
    if (holder ? sameId(directory.idOf(holder), row?.holderId) : !row?.holderId) return undefined;
    return `The org's "${row?.label}" has this API name, and is in another folder. If it is the org's own, adopt it in that folder and move it afterwards. If not, choose another name.`;
  }

  const trusted: string[] = [];
  const refused = unsure.flatMap((instance) => {
    const { address } = instance;
    const doubt = doubtAbout(instance);
    if (!doubt) trusted.push(address);
    const finding = error('may-be-packaged', ['name'], `${CANNOT_TELL}, so ${address} is not adopted. ${doubt}`);
    return doubt ? [diagnose(intent.origins?.get(keyOf(address)), finding, address)] : [];
  });
  const advice = `${CANNOT_TELL}. See that no package installed ${inWords(trusted.sort())}, which this project would adopt.`;
  return trusted.length > 0 ? [...refused, caution('may-be-packaged', advice)] : refused;
}
