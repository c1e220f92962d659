// Reports and dashboards that either API can write, in every spelling that a manifest may use.
import fc from 'fast-check';

const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const oneOf = fc.constantFrom;
const some = (items, maxLength, minLength = 0) => fc.shuffledSubarray(items, { minLength, maxLength });

const CUSTOM_COLUMNS = {
  name: ['Account.Name', 'Account$Name'],
  kind: ['Account.Industry', 'Account$Industry'],
  stage: ['Opportunity.StageName', 'Account.Opportunities$StageName'],
  amount: ['Opportunity.Amount', 'Account.Opportunities$Amount'],
  closed: ['Opportunity.IsClosed', 'Account.Opportunities$IsClosed'],
  day: ['Opportunity.CloseDate', 'Account.Opportunities$CloseDate'],
};

export const CUSTOM_TYPE = {
  kind: 'ReportType',
  name: 'With_Deals',
  label: 'With deals',
  description: 'Sample type.',
  object: 'Account',
  joins: ['Opportunities'],
  sections: [
    { label: 'Accounts', columns: [{ field: 'Name', default: true }, 'Industry', 'CreatedDate'] },
    { label: 'Deals', table: 'Account.Opportunities', columns: ['StageName', 'Amount', 'IsClosed', 'CloseDate'] },
  ],
};

const STANDARD = {
  type: 'Opportunity',
  ...{ name: 'ACCOUNT_NAME', kind: 'INDUSTRY', stage: 'STAGE_NAME', amount: 'AMOUNT', closed: 'CLOSED' },
  ...{ day: 'CLOSE_DATE', inFormula: 'AMOUNT' },
};

/** A report type, and its columns by what they hold. Each column of the custom type takes either spelling. */
const vocabulary = fc.oneof(
  fc.constant(STANDARD),
  fc.record({
    type: fc.constant('With_Deals__c'),
    inFormula: fc.constant('Opportunity.Amount'),
    ...Object.fromEntries(Object.entries(CUSTOM_COLUMNS).map(([key, names]) => [key, oneOf(...names)])),
  }),
);

function filter(words) {
  const on = (column, operators, values) =>
    fc.record({ column: fc.constant(column), operator: oneOf(...operators), value: oneOf(...values) });
  const [same, ordered] = [
    ['equals', 'notEqual'],
    ['lessThan', 'greaterThan', 'lessOrEqual', 'greaterOrEqual'],
  ];
  const days = ['2026-06-30', '6/30/2026', 'LAST 90 DAYS', 'LAST_N_DAYS:45', 'THIS_YEAR', 'THIS YEAR', 'TODAY'];
  return fc.oneof(
    on(words.closed, same, [true, false, 1, 0, 'True']),
    on(words.amount, [...ordered, 'notEqual'], [0, 100000, 99999.5, -1]),
    on(words.day, [...same, ...ordered], days),
    on(words.stage, same, ['Closed Won', ['Prospecting', 'Proposal/Price Quote'], '']),
    on(
      words.name,
      ['contains', 'notContain', 'startsWith', 'notEqual'],
      ['a', 'Labs, Inc.', 'R&D <1>', 'false', '010'],
    ),
    ...(words === STANDARD
      ? [
          on('RECORDTYPE', same, ['Enterprise', 'Small Business', 'Opportunity.Small_Business']),
          on('CREATED_DATE', ordered, days),
          on('PROBABILITY', ordered, [50, 12.5]),
          on('Opportunity.Regions__c', ['includes', 'excludes'], ['East', ['East', 'West']]),
        ]
      : []),
  );
}

const bucket = ({ amount, kind }) =>
  fc.oneof(
    fc.record({
      label: fc.constant('Size'),
      column: fc.constant(amount),
      ranges: oneOf(100000, 2500.5).map((upTo) => [{ label: 'Small', upTo }, { label: 'Large' }]),
      blankAsZero: maybe(fc.boolean()),
    }),
    fc.record({
      label: fc.constant('Sector'),
      column: fc.constant(kind),
      groups: some(['Banking', 'Energy', 'Retail'], 3, 1).map((values) => [{ label: 'Chosen', values }]),
      other: maybe(fc.constant('Rest')),
    }),
  );

function reportOn(words) {
  const { type, name, kind, stage, amount, closed, day, inFormula } = words;
  const order = maybe(oneOf('asc', 'desc'));
  return fc
    .record({
      groupings: some([stage, kind, day, 'BucketField_1'], 3),
      orders: fc.tuple(order, order, order),
      by: oneOf('Day', 'Month', 'Quarter', 'Year', 'FiscalQuarter'),
      isMatrix: fc.boolean(),
      bucket: bucket(words),
      others: some([name, closed], 2),
      hasColumns: fc.boolean(),
      summaries: some(['sum', 'avg', 'min', 'max'], 2),
      formula: maybe(fc.record({ type: oneOf('number', 'percent', 'currency'), decimals: maybe(oneOf(0, 1)) })),
      hasRowFormula: fc.boolean(),
      filters: fc.array(filter(words), { maxLength: 3 }),
      isEither: fc.boolean(),
      dates: maybe(
        oneOf({ range: 'THIS_YEAR' }, { range: 'LAST_N_DAYS:90' }, { from: '2026-02-03', to: '2026-11-30' }),
      ),
      sortOrder: order,
      limit: maybe(fc.constant(5)),
      chart: maybe(oneOf('Donut', 'Horizontal Bar', 'Vertical Column', 'Funnel', 'Line')),
      show: maybe(fc.record({ details: maybe(fc.boolean()), grandTotal: maybe(fc.boolean()) })),
    })
    .map((made) => {
      const groupings = made.groupings.map((column, i) => ({
        column,
        order: made.orders[i],
        by: column === day ? made.by : undefined,
      }));
      const [isGrouped, down] = [groupings.length > 0, made.isMatrix && groupings.length > 1 ? -1 : undefined];
      const formula = isGrouped &&
        made.formula && { label: 'Mean', formula: `${inFormula}:SUM / RowCount`, ...made.formula };
      const rowFormula = made.hasColumns && made.hasRowFormula && { label: 'Doubled', formula: `${inFormula} * 2` };
      const isSorted = made.hasColumns && !isGrouped && made.sortOrder;
      const report = {
        type,
        columns: made.hasColumns ? [...made.others, amount, ...(rowFormula ? ['CDF1'] : [])] : undefined,
        groupBy: groupings.slice(0, down),
        groupAcross: down && groupings.slice(down),
        measures: [
          ...made.summaries.map((summary) => `${summary}(${amount})`),
          ...(formula ? ['FORMULA1'] : []),
          'count',
        ],
        buckets: made.groupings.includes('BucketField_1') ? { BucketField_1: made.bucket } : undefined,
        formulas: formula ? { FORMULA1: formula } : undefined,
        rowFormulas: rowFormula ? { CDF1: rowFormula } : undefined,
        filters: made.filters,
        filterLogic:
          made.isEither && made.filters.length > 1 ? made.filters.map((_, i) => i + 1).join(' OR ') : undefined,
        dateFilter: made.dates && { column: day, ...made.dates },
        sortBy: isSorted ? { column: amount, order: made.sortOrder } : undefined,
        limit: isSorted ? made.limit : undefined,
        chart: isGrouped && made.chart ? { type: made.chart } : undefined,
        show: isGrouped ? made.show : undefined,
      };
      return { words, report };
    });
}

function widgetOf({ words, report }) {
  const [first] = report.groupBy;
  const measure = oneOf(...report.measures);
  const bands = fc
    .tuple(oneOf(0.5, 10), oneOf('red', 'blue', '#00a1e0', '#000000'), oneOf(100, 2e7))
    .map(([low, color, high]) => [
      { upTo: low, color },
      { upTo: 50, color: 'amber' },
      { upTo: high, color: 'green' },
    ]);
  const measures = measure.map((one) => [one]);
  const grouped = () => [
    fc.record({
      type: oneOf('bar', 'column', 'line', 'donut', 'pie', 'funnel'),
      measures,
      groupBy: oneOf([first.column], [{ column: first.column, order: 'desc' }]),
      maxRows: maybe(fc.constant(5)),
      options: maybe(oneOf({ showValues: true }, { displayUnits: 'thousands' }, { legendPosition: 'Bottom' })),
    }),
    fc.record({ type: oneOf('bar', 'donut') }),
    fc.record({ type: oneOf('table', 'flexTable'), columns: measure.map((one) => [first.column, one]) }),
  ];
  return fc.oneof(
    fc.record({ type: oneOf('gauge', 'metric'), measures, bands }),
    fc.record({ type: fc.constant('metric'), measures }),
    fc.record({
      type: fc.constant('flexTable'),
      columns: some([words.name, words.amount], 2).map((columns) => [...columns, words.closed]),
      sortBy: maybe(fc.record({ column: fc.constant(words.closed), order: oneOf('asc', 'desc') })),
    }),
    ...(first ? grouped() : []),
  );
}

const dashboardFilter = ({ closed, amount, day, kind }) =>
  oneOf(
    { name: 'Closed', column: closed, options: [true, 0] },
    { name: 'Industry', column: kind, options: ['Energy', { value: ['Banking', 'Retail'] }] },
    { name: 'Size', column: amount, options: [{ operator: 'between', from: 0, to: 99999.5 }] },
    { name: 'Day', column: day, options: ['LAST 90 DAYS', { operator: 'lessThan', value: '2026-06-30' }] },
  );

/** The keys of a report, and of a dashboard that shows it. */
export const reportAndDashboard = vocabulary.chain(reportOn).chain((made) =>
  fc.record({
    report: fc.constant(made.report),
    dashboard: fc.record({
      widgets: fc.array(widgetOf(made), { minLength: 1, maxLength: 3 }),
      filters: fc.array(dashboardFilter(made.words), { maxLength: 1 }),
      theme: maybe(oneOf('light', 'dark')),
    }),
  }),
);
