import { removeNotificationsOf } from '../notifications/routes.js';
import { requirePermission } from '../org/access.js';
import { checkApiName } from '../org/names.js';
import { type Actor, newRecord, type Org, touched } from '../org/org.js';
import type { Report } from '../org/records.js';
import type { CustomType } from './records.js';
import { Refusal } from './refusal.js';
import { columnUses } from './reports/columns.js';
import { reportXml } from './reports/to-xml.js';
import { customTypeNamed, refreshType, saveCustomType } from './schema/catalogue.js';
import { fieldsOfType, tablesOf, xmlNameOf } from './schema/custom-types.js';
import { sampleField } from './schema/objects.js';
import { type IsGone, stripColumns } from './strip.js';
import { children, type Element, textOf, textOfEach } from './xml/element.js';

const MAX_OBJECTS = 4;

function checkType({ openSchema }: Org, xml: Element): void {
  const tables = tablesOf(xml);
  if (tables.length > MAX_OBJECTS) throw new Refusal(`A report type can have at most ${MAX_OBJECTS} objects`);
  for (const [index, { path, known, outer }] of tables.entries()) {
    if (!outer && tables[index - 1]?.outer) throw new Refusal(`An inner join cannot follow an outer join: ${path}`);
    if (!known && !openSchema)
      throw new Refusal(index === 0 ? `invalid base object: ${path}` : `No such relationship: ${path}`);
  }
  for (const { table, field } of fieldsOfType(xml)) {
    const object = tables.find(({ path }) => path === table)?.object;
    const exists = openSchema ? !/^(Owner|RecordType)Id$/.test(field) : sampleField(object, field);
    if (!object || !exists) throw new Refusal(`Could not find field ${field} in table ${table}`);
  }
}

function reportsOn(org: Org, { developerName }: CustomType): Report[] {
  const name = `${developerName}__c`;
  return org.reports
    .all()
    .filter(
      ({ definition, deployed }) =>
        definition.reportType.type === name || textOfEach(deployed?.xml, 'block', 'reportType').includes(name),
    );
}

/** What the reports on a type lose when `xml` replaces it. Gives the step that strips them. */
function planLosses(org: Org, old: CustomType, xml: Element): () => void {
  const paths = new Set(tablesOf(xml).map(({ path }) => path));
  const kept = new Set(fieldsOfType(xml).map(xmlNameOf));
  const lost = fieldsOfType(old.xml).filter((field) => !kept.has(xmlNameOf(field)));
  if (lost.length === 0) return () => {};
  const reports = reportsOn(org, old).map((report) => ({ report, xml: reportXml(org, report) }));
  const fate = org.switches.removingTypeColumn;
  const alone = new Set(lost.filter(({ table }) => paths.has(table)).map(xmlNameOf));
  const used = reports
    .filter(({ report }) => !report.deleted)
    .flatMap(({ xml: each }) => [each, ...children(each, 'block')].flatMap(columnUses))
    .find(({ name }) => alone.has(name));
  if (used && fate === 'refused')
    throw new Refusal(`The field ${used.name} cannot be removed, because a report uses it`);
  const gone = new Set(lost.map(xmlNameOf).filter((name) => fate === 'stripped' || !alone.has(name)));
  const isGone: IsGone = (name) => gone.has(name.replace(/^\w+!/, ''));
  return () => stripColumns(org, reports, isGone);
}

export function deployType(actor: Actor, name: string, xml: Element): CustomType {
  const { org } = actor;
  requirePermission(actor.user, 'CustomizeApplication');
  const old = customTypeNamed(org, name);
  checkApiName(name);
  if (old && textOf(old.xml, 'baseObject') !== textOf(xml, 'baseObject'))
    throw new Refusal("A report type's baseObject cannot be changed");
  checkType(org, xml);
  const strip = old && planLosses(org, old, xml);
  const type = saveCustomType(
    org,
    touched(actor, { ...(old ?? { ...newRecord(actor, '070'), developerName: name }), xml }),
  );
  strip?.();
  return type;
}

export function deleteType(actor: Actor, type: CustomType): void {
  const { org } = actor;
  requirePermission(actor.user, 'CustomizeApplication');
  const reports = reportsOn(org, type);
  const inUse = reports.find(({ deleted }) => !deleted);
  if (inUse && org.switches.deletingTypeInUse === 'refused')
    throw new Refusal(`This report type cannot be deleted, because the report ${inUse.definition.name} uses it`);
  // They do not go to the recycle bin: without their type they could not be restored.
  for (const { id } of reports) {
    org.reports.remove(id);
    removeNotificationsOf(org, id);
  }
  org.customTypes.remove(type.id);
  refreshType(org, `${type.developerName}__c`);
}
