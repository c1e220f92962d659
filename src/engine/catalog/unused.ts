// What nothing uses. People delete by this list, so a read that failed keeps off it whatever that read could have used.
import { isFolder, kindNameOf } from '../../core/address.js';
import { upFrom } from '../../core/directory.js';
import type { Unseen } from '../admin/questions/answer.js';
import { type Holdings, isRead, ofKind } from './holdings.js';
import type { Item } from './links.js';

export type Unused = { address: string; reason: 'unused-report' | 'unused-type' | 'empty-folder'; message: string };

const YEAR_MS = 365 * 86_400_000;

const isAlone = ({ usedBy, pages }: Item): boolean => usedBy.length === 0 && pages.length === 0;

function unusedReports(items: Item[], { origin }: Holdings): Unused[] {
  return ofKind(items, 'report')
    .filter(isAlone)
    .flatMap(({ address, lastRun }): Unused[] => {
      const found = (message: string): Unused[] => [{ address, reason: 'unused-report', message }];
      if (origin.from !== 'org') return found('It is on no dashboard, page or subscription in these files.');
      if (lastRun === null) return found('It is on no dashboard or subscription, and has never been run.');
      const isOld = lastRun !== undefined && Date.parse(origin.at) - Date.parse(lastRun) > YEAR_MS;
      return isOld ? found(`It is on no dashboard or subscription, and last ran on ${lastRun.slice(0, 10)}.`) : [];
    });
}

const unusedTypes = (items: Item[]): Unused[] =>
  ofKind(items, 'report-type')
    .filter(isAlone)
    .map(({ address }) => ({ address, reason: 'unused-type', message: 'No report is of this type.' }));

/** A folder that holds only empty folders is empty too. */
function emptyFolders(items: Item[]): Unused[] {
  const parents = new Map(items.map(({ address, folder }) => [address, folder]));
  const isAFolder = ({ address }: Item): boolean => isFolder(kindNameOf(address));
  const filled = new Set(
    items.filter((item) => !isAFolder(item)).flatMap(({ folder }) => upFrom(folder, (at) => parents.get(at))),
  );
  return items
    .filter((item) => isAFolder(item) && !filled.has(item.address))
    .map(({ address }) => ({
      address,
      reason: 'empty-folder',
      message: `It holds no ${kindNameOf(address).replace('-folder', '')}.`,
    }));
}

export function unusedAmong(items: Item[], holdings: Holdings): { unused: Unused[]; unseen: Unseen[] } {
  // What the org keeps from this user, such as another's private dashboard, is named and is no failure.
  const withheldByOrg = new Set(holdings.unseen.flatMap(({ address, failed }) => (failed ? [] : address)));
  const allRead = (kind: string): boolean =>
    ofKind(items, kind).every((item) => withheldByOrg.has(item.address) || isRead(item));
  const knowsUses = !holdings.lacksUses && (allRead('dashboard') || holdings.widgets !== undefined);
  const knowsTypes = allRead('report');
  const withheld = [
    !knowsUses && 'No report is listed as unused, as a dashboard, page or subscription that was not read may use it.',
    !knowsTypes && 'No report type is listed as unused, as a report that was not read may be of that type.',
  ];
  return {
    unused: [
      ...(knowsUses ? unusedReports(items, holdings) : []),
      ...(knowsTypes ? unusedTypes(items) : []),
      ...emptyFolders(items),
    ],
    unseen: withheld.flatMap((message) => (message ? [{ message }] : [])),
  };
}
