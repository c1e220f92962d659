// The custom report types that a search covers: all of the org's own, and those of packages that a report is on.
import { addressOf, keyOf, kindNameOf, nameOf } from '../../../core/address.js';
import { SfplanError } from '../../../core/diagnostics.js';
import { asText } from '../../../core/json.js';
import { isCustomType } from '../../../kinds/report/spec.js';
import { listTypes } from '../../../kinds/report-type/listing.js';
import { mayUseMetadataApi, PERMISSION_LABELS } from '../../../salesforce/caller.js';
import type { Org } from '../../../salesforce/org.js';
import { type ReportType, reportType } from '../../../salesforce/report-types.js';
import type { Inventory } from '../inventory.js';
import { noteFailure, type Unseen } from './answer.js';
import { readDefinitions } from './definitions.js';
import { typesIn } from './mentions.js';
import type { Definition } from './search.js';

export async function readTypes(inventory: Inventory, reports: Definition[], unseen: Unseen[]): Promise<Definition[]> {
  const { org, directory } = inventory.orgIndex;
  const managed = inventory.items.filter(({ address }) => kindNameOf(address) === 'report-type');
  const used = reports.flatMap(({ spec }) => typesIn('report', spec).map(({ name }) => name)).filter(isCustomType);
  const wanted = new Set(
    [...managed.map(({ address }) => nameOf(address)), ...used.map((name) => name.slice(0, -3))].map(keyOf),
  );

  function asLastApplied(reason: string, failed?: boolean): Definition[] {
    const message = `Custom report types were not read from the org; those that this project manages are as last applied. ${reason}`;
    unseen.push({ message, failed });
    return managed.flatMap((item) => {
      const spec = inventory.ledger.entries.get(keyOf(item.address))?.saved;
      return spec ? [{ ...item, spec }] : [];
    });
  }
  if ((await mayUseMetadataApi(org)) === false)
    return asLastApplied(`That takes the permission "${PERMISSION_LABELS.ModifyMetadata}".`);
  const rows = await listTypes(org).catch((thrown) =>
    thrown instanceof SfplanError ? thrown : Promise.reject(thrown),
  );
  if (rows instanceof SfplanError) return asLastApplied(rows.message, rows.code !== 'metadata-refused' || undefined);

  directory.add('report-type', rows);
  const items = rows
    .filter(({ name, alias = name, packaged }) => !packaged || wanted.has(keyOf(name)) || wanted.has(keyOf(alias)))
    .map(
      ({ id, name, label }) =>
        inventory.itemOf(id) ?? {
          address: addressOf('report-type', name),
          id,
          label,
          project: inventory.projectOf(id),
        },
    );
  const types = await readDefinitions(inventory, items, unseen);
  return types.map((type) => ({ ...type, label: asText(type.spec.label) ?? type.label }));
}

/** A call for each type. Its describe says which field a column such as FULL_NAME is. */
export async function describeTypes(
  org: Org,
  names: string[],
  unseen: Unseen[],
): Promise<Map<string, ReportType | undefined>> {
  const described = names.map(async (name) => {
    const type = await reportType(org, name).catch((thrown) => noteFailure(unseen, `The report type ${name}`, thrown));
    return [name, type] as const;
  });
  return new Map(await Promise.all(described));
}
