// sfplan finds a resource by id. A page, a layout and a deploy of its file find it by API name, which the org may not change.
import { isFolder, keyOf, nameOf } from '../../core/address.js';
import { formerName } from '../../core/decide.js';
import { caution, type Diagnostic } from '../../core/diagnostics.js';
import type { Change } from '../../core/plan.js';
import { sameName } from '../../core/words.js';
import type { Instance } from '../../kinds/kind.js';

/** A report or a dashboard. */
export const isFiled = ({ kind }: Instance): boolean => kind.folderKind !== undefined && !isFolder(kind.name);

export const whatAnotherNameBreaks = (instance: Instance): string =>
  `sfplan finds it by id, but ${isFiled(instance) ? `a page or layout that names ${nameOf(instance.address)} will not find it, and ` : ''}a deploy of its exported file would make a second one. To match them, change the API name in Salesforce.`;

/** Warns of each rename that no API can make, such as a dashboard's or a joined report's. */
export function keptNames(instances: Map<string, Instance>, changes: Change[]): Diagnostic[] {
  return changes.flatMap(({ address, action }) => {
    const instance = instances.get(keyOf(address));
    if (action !== 'update' || !instance?.row || !isFiled(instance) || formerName(instance) === undefined) return [];
    const { kind, row, live } = instance;
    if (sameName(row.name, nameOf(address)) || (kind.renamable && !kind.rest?.whyNotSaved?.(row, live))) return [];
    const message = `No API can rename ${address}, so the org keeps its old API name, ${row.name}. ${whatAnotherNameBreaks(instance)}`;
    return caution('name-kept', message, address);
  });
}
