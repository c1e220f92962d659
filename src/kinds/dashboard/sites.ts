// Where a dashboard holds values: the options of its filters.
import { own } from '../../core/json.js';
import type { Org } from '../../salesforce/org.js';
import type { ReportType } from '../../salesforce/report-types.js';
import { restEdge } from '../filters/convert.js';
import { fieldOf, localeOfDays, type Site } from '../filters/sites.js';
import type { SpecOf } from '../kind.js';
import { typeOfReferred } from '../report/sites.js';
import { mapColumns } from './columns.js';
import { type DashboardSpec, filterKeys } from './spec.js';

/** A filter has no column of its own, so its values are taken to be for that of the first widget which names one. */
export function dashboardSites(org: Org, spec: DashboardSpec, specOf?: SpecOf): Site[] {
  const { filters = [], widgets = [] } = spec;
  const locale = localeOfDays(org, spec);
  return filterKeys(filters).flatMap((key, i) => {
    const widget = widgets.find(({ filterColumns }) => own(filterColumns, key));
    const column = own(widget?.filterColumns, key) ?? '';
    const reportType = async (): Promise<ReportType | undefined> =>
      widget?.report ? typeOfReferred(org, widget.report, specOf) : undefined;
    return (filters[i]?.options ?? []).flatMap((option, j) =>
      (['value', 'from', 'to'] as const).flatMap((part): Site[] => {
        const { [part]: value, operator = 'equals' } = option;
        if (value === undefined) return [];
        const path = ['filters', i, 'options', j, part];
        const field: Site['field'] = async () => fieldOf(await reportType(), column);
        return [
          { path, value, column, operator, group: `${key} ${operator}`, needsId: true, locale, field, reportType },
        ];
      }),
    );
  });
}

export const { fromOrg, inRestSpelling, toOrg } = restEdge(mapColumns, dashboardSites);
