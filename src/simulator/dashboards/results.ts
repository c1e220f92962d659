import { ApiError, badRequest, type Call } from '../api.js';
import { deployedBroken } from '../metadata/dashboards/broken.js';
import { ifVisible } from '../org/access.js';
import { isSelfOrSubordinate, type User } from '../org/directory.js';
import { longId } from '../org/ids.js';
import { isActive } from '../org/org.js';
import type { Dashboard } from '../org/records.js';
import { groupingsOf, type ReportDefinition } from '../reports/definition.js';
import { describeDefinition } from '../reports/describe.js';
import { runOf } from '../reports/merge.js';
import { computeFacts } from '../results/fact-map.js';
import type { Field } from '../results/fields.js';
import { type RowTest, valueTest } from '../results/matching.js';
import type { Json } from '../shape.js';
import { lacksGrouping } from './components.js';
import { type Component, type FilterOption, propertiesOf, type ReportProperties } from './definition.js';
import { refreshState } from './refresh.js';
import type { View } from './view.js';

const PROBLEMS = {
  202: "The source report is deleted, or is in a folder that the dashboard's running user cannot see.",
  208: 'The component uses a grouping, measure or column that its source report does not have.',
  209: 'This component needs a source report with a grouping.',
  305: 'The component has no field for the selected dashboard filter.',
  308: 'A component whose source is a joined report cannot be filtered.',
};

type Outcome = { reportResult: Json } | { problem: keyof typeof PROBLEMS };

function runningUser({ org, user, query }: Call, { definition }: Dashboard): User {
  const usual = definition.dashboardType === 'LoggedInUser' ? user : org.users.get(definition.runningUserId);
  const requested = query.get('runningUser');
  const chosen = requested ? org.users.get(requested) : usual;
  if (chosen !== usual || (requested && !chosen)) {
    const inReach = chosen && (user.permissions.has('ViewAllData') || isSelfOrSubordinate(org, chosen, user));
    if (definition.dashboardType !== 'MyTeamUser' || !inReach)
      throw badRequest("You don't have permission to view data as this user.");
  }
  if (!chosen || !isActive(org, chosen)) throw badRequest('The running user for this dashboard is inactive.');
  if (!chosen.permissions.has('RunReports'))
    throw badRequest('The running user for this dashboard cannot run reports.');
  return chosen;
}

export function requestedView(call: Call, dashboard: Dashboard): View {
  const options = [1, 2, 3, 4, 5].map((number) => {
    const wanted = call.query.get(`filter${number}`);
    const option = dashboard.definition.filters[number - 1]?.options.find(({ id }) => id === longId(wanted ?? ''));
    if (wanted && !option) throw badRequest("The selected filter item isn't valid.");
    return option;
  });
  return { org: call.org, user: runningUser(call, dashboard), options };
}

function optionTests({ org }: View, field: Field, option: FilterOption): RowTest[] {
  // A dashboard filter knows a record type only by its id.
  if (field.recordTypeOf && !option.value?.split(',').every((item) => longId(item)?.startsWith('012')))
    return [() => false];
  if (option.operation !== 'between') return [valueTest(org, field, option.operation, option.value ?? '')];
  return [
    valueTest(org, field, 'greaterOrEqual', option.startValue ?? ''),
    valueTest(org, field, 'lessOrEqual', option.endValue ?? ''),
  ];
}

/** The source report cut down to what the component shows, if the report has all of that. */
function narrowed(report: ReportDefinition, properties: ReportProperties): ReportDefinition | undefined {
  const available = groupingsOf(report);
  const usual = ['Metric', 'Gauge'].includes(properties.visualizationType) ? [] : available.slice(0, 1);
  const wanted = properties.groupings?.length ? properties.groupings : usual;
  const groupingsDown = wanted.flatMap(({ name, sortAggregate, sortOrder }) => {
    const grouping = available.find((each) => each.name === name);
    return grouping
      ? [
          {
            ...grouping,
            sortAggregate: sortAggregate ?? grouping.sortAggregate,
            sortOrder: sortOrder ?? grouping.sortOrder,
          },
        ]
      : [];
  });
  const aggregates =
    properties.aggregates.length > 0 ? properties.aggregates.map(({ name }) => name) : report.aggregates;
  const lacksMeasure = aggregates.some((name) => name !== 'RowCount' && !report.aggregates.includes(name));
  if (lacksMeasure || (groupingsDown.length < wanted.length && !report.topRows)) return undefined;
  const hasDetailRows = properties.visualizationType.endsWith('Table') && groupingsDown.length === 0;
  const reportFormat = report.reportFormat === 'TABULAR' ? 'TABULAR' : 'SUMMARY';
  return { ...report, aggregates, groupingsDown, groupingsAcross: [], hasDetailRows, reportFormat };
}

function outcome(view: View, reportId: string, properties: ReportProperties): Outcome {
  const report = ifVisible(view, view.org.reports.get(reportId));
  if (!report) return { problem: 202 };
  if (lacksGrouping(properties, report.definition)) return { problem: 209 };
  if (report.definition.reportFormat === 'MULTI_BLOCK' && view.options.some(Boolean)) return { problem: 308 };
  if (view.options.some((option, position) => option && !properties.filterColumns[position])) return { problem: 305 };
  const definition = narrowed(report.definition, properties);
  if (!definition) return { problem: 208 };
  try {
    const run = runOf(view, definition);
    const tests = properties.filterColumns.flatMap(({ name }, position) => {
      const option = view.options[position];
      return option ? optionTests(view, run.fieldNamed(name), option) : [];
    });
    const shown = {
      ...run,
      definition: { ...definition, detailColumns: definition.hasDetailRows ? definition.detailColumns : [] },
    };
    const facts = computeFacts(shown, definition.hasDetailRows, tests);
    return {
      reportResult: { attributes: null, ...facts, groupingsAcross: null, ...describeDefinition(shown, report.id) },
    };
  } catch (error) {
    if (error instanceof ApiError) return { problem: 208 };
    throw error;
  }
}

export function componentData(view: View, dashboard: Dashboard, components: Component[]): Json[] {
  return components.map((component) => {
    const properties = propertiesOf(component);
    const result: Outcome | undefined =
      properties &&
      (deployedBroken(view.org, dashboard, component)
        ? { problem: 208 }
        : outcome(view, component.reportId ?? '', properties));
    const status =
      result && 'problem' in result
        ? {
            componentDataStatus: 'ERROR',
            errorCode: String(result.problem),
            errorMessage: PROBLEMS[result.problem],
            errorSeverity: 'Error',
          }
        : {
            componentDataStatus: result ? 'DATA' : 'NO_DATA',
            errorCode: null,
            errorMessage: null,
            errorSeverity: null,
          };
    return {
      componentId: component.id,
      reportResult: result && 'reportResult' in result ? result.reportResult : null,
      status: { ...status, ...refreshState(view, dashboard, component) },
    };
  });
}
