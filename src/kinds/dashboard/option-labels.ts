// A filter's option can have a display label. REST carries it, and the XML has no place for it.
import { keyOf } from '../../core/address.js';
import { warning } from '../../core/diagnostics.js';
import { inWords } from '../../core/words.js';
import type { BeyondXml, Noted, PlanView } from '../kind.js';
import type { DashboardSpec } from './spec.js';

export const optionLabels: BeyondXml<DashboardSpec> = {
  suspected: ({ filters }) => (filters?.length ? 'any labels of its filter options' : undefined),
  found({ filters = [] }) {
    const labels = filters.flatMap(({ options = [] }) => options.flatMap(({ label }) => (label ? `"${label}"` : [])));
    return labels.length > 0 ? `the labels of its filter options (${inWords(labels, 'and', 5)})` : undefined;
  },
};

/** Warns of each dashboard whose labels a deploy is about to write over. */
export async function checkOptionLabels({ changes, instances, read }: PlanView): Promise<Noted[]> {
  const replaced = changes.flatMap(({ address, before, after }) => {
    const { kind, row } = instances.get(keyOf(address)) ?? {};
    const isAtRisk = kind?.name === 'dashboard' && before && after?.via && after.filters;
    return isAtRisk && row ? [{ address, row }] : [];
  });
  const described = await read(
    'dashboard',
    replaced.map(({ row }) => row),
    'rest',
  );
  return replaced.flatMap(({ address }, i) => {
    const lost = described[i] && optionLabels.found(described[i] as DashboardSpec);
    const message = `${address} may lose ${lost}, since a deploy cannot carry them. Check them afterwards.`;
    return lost ? [{ ...warning('option-labels', ['filters'], message), address }] : [];
  });
}
