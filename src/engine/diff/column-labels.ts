// A difference for people who know a column as Salesforce shows it: Close Date, not CLOSE_DATE.
import { addressOf, keyOf, kindNameOf } from '../../core/address.js';
import { allFields } from '../../core/decide.js';
import { diff } from '../../core/diff.js';
import { asText } from '../../core/json.js';
import type { Change, Spec } from '../../core/plan.js';
import { type Place, respell } from '../../fields/index.js';
import { columnsIn, mapColumns } from '../../kinds/columns.js';
import { kindOf } from '../../kinds/index.js';
import type { Instance } from '../../kinds/kind.js';
import { orRefused } from '../../salesforce/errors.js';
import type { Org } from '../../salesforce/org.js';
import { reportType } from '../../salesforce/report-types.js';

/** One org, with what was read from it by key. */
export type Holder = { org: Org; instances: Map<string, Instance> };

/** A formula is typed with API names, and a cross filter's columns are not the report type's. */
async function labelIn({ org, instances }: Holder, column: string, place: Place): Promise<string | undefined> {
  const name = place.type ?? asText(instances.get(keyOf(addressOf('report', place.report ?? '')))?.live?.type);
  if (!name || place.spelling === 'formula' || place.object) return undefined;
  const columns = (await reportType(org, name).catch(orRefused))?.columns;
  if (!columns) return undefined;
  const inRest = columns.has(column) ? column : respell(column, { described: [...columns.values()] }, 'rest');
  return columns.get(inRest ?? '')?.label;
}

const keyFor = (column: string, { type, report, spelling, object }: Place): string =>
  JSON.stringify([column, type, report, spelling === 'formula', object]);

/** A column has one label on both sides, and no two columns have the same, so the differences stay what they are. */
export async function withColumnLabels(change: Change, from: Holder, to: Holder): Promise<Change> {
  const kind = kindNameOf(change.address);
  const found = new Map<string, { column: string; label: string }>();
  for (const [holder, spec] of [[from, change.after] as const, [to, change.before] as const])
    for (const { column, ...place } of columnsIn(kind, spec ?? {})) {
      const key = keyFor(column, place);
      if (!found.has(key)) found.set(key, { column, label: (await labelIn(holder, column, place)) ?? column });
    }

  function labelOf(column: string, place: Place): string {
    const { label = column } = found.get(keyFor(column, place)) ?? {};
    const isShared = [...found.values()].some((other) => other.label === label && other.column !== column);
    return isShared && label !== column ? `${label} (${column})` : label;
  }
  const labelled = (spec: Spec | undefined): Spec | undefined => spec && mapColumns(kind, spec, labelOf);
  const [before, after] = [labelled(change.before), labelled(change.after)];
  const fields = before && after ? diff(before, after, kindOf(change.address).shape) : allFields(after ?? {});
  return { ...change, before, after, fields };
}
