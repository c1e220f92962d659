import { removeFolder } from '../folders/folders.js';
import { can } from '../org/access.js';
import type { Actor } from '../org/org.js';
import type { Stamped } from '../org/stamped.js';
import { deployDashboard } from './dashboards/save.js';
import { dashboardXml } from './dashboards/to-xml.js';
import { cannotFindFolder, deployFolder, folderXml } from './folders.js';
import { deleteItem, noAccess } from './items.js';
import {
  type ComponentType,
  folderIdAt,
  folderNamed,
  holdersOf,
  type ItemType,
  itemAt,
  itemsOf,
  splitPath,
} from './names.js';
import { deleteType, deployType } from './report-types.js';
import { deployReport } from './reports/save.js';
import { reportXml } from './reports/to-xml.js';
import { customTypeNamed } from './schema/catalogue.js';
import type { Element } from './xml/element.js';

export interface Found {
  record: Stamped & { namespace?: string | null };
  xml(): Element;
}

/** What a deploy and a retrieve do with one type of component. */
export interface Handler {
  /** What is at exactly this path. */
  find(actor: Actor, fullName: string): Found | undefined;
  /** What holds this API name, in whichever folder. A deploy or a delete of the path acts on it. */
  holder(actor: Actor, fullName: string): (Found & { remove(): void }) | undefined;
  deploy(actor: Actor, fullName: string, xml: Element): Stamped;
}

const typeHolder: Handler['holder'] = (actor, name) => {
  const record = customTypeNamed(actor.org, name);
  return record && { record, xml: () => record.xml, remove: () => deleteType(actor, record) };
};

function folders(type: ItemType): Handler {
  const holder: Handler['holder'] = (actor, path) => {
    const record = folderNamed(actor.org, type, splitPath(path)[1]);
    if (!record) return undefined;
    const remove = (): void => {
      if (!can(actor, 'manage', record.id)) throw noAccess();
      removeFolder(actor.org, record);
    };
    return { record, xml: () => folderXml(actor.org, record), remove };
  };
  return {
    holder,
    find: (actor, path) => (folderIdAt(actor, type, path) ? holder(actor, path) : undefined),
    deploy: (actor, path, xml) => deployFolder(actor, type, path, xml),
  };
}

function items(type: ItemType): Handler {
  const holder: Handler['holder'] = (actor, fullName) => {
    const { org } = actor;
    const record = holdersOf(itemsOf(org, type), splitPath(fullName)[1]).find(({ deleted }) => !deleted);
    if (!record) return undefined;
    const [report, dashboard] =
      type === 'Report' ? [org.reports.get(record.id)] : [undefined, org.dashboards.get(record.id)];
    const xml = (): Element => (report ? reportXml(org, report) : dashboard ? dashboardXml(org, dashboard) : {});
    return { record, xml, remove: () => deleteItem(actor, type, record) };
  };
  return {
    holder,
    find: (actor, fullName) => itemAt(actor, type, itemsOf(actor.org, type), fullName) && holder(actor, fullName),
    deploy(actor, fullName, xml) {
      const [path, name] = splitPath(fullName);
      const folderId = folderIdAt(actor, type, path);
      if (!folderId) throw cannotFindFolder(path);
      return (type === 'Report' ? deployReport : deployDashboard)(actor, { folderId, name }, xml);
    },
  };
}

export const HANDLERS: Record<ComponentType, Handler> = {
  ReportType: { find: typeHolder, holder: typeHolder, deploy: deployType },
  ReportFolder: folders('Report'),
  DashboardFolder: folders('Dashboard'),
  Report: items('Report'),
  Dashboard: items('Dashboard'),
};
