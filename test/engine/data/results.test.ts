// Decoding answers that our simulator did not write.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { decodeResult, grandTotals } from '../../../src/engine/data/result.js';
import { decodeWidgets } from '../../../src/engine/data/widgets.js';
import { renderCsv } from '../../../src/render/csv.js';
import { sharedFields } from '../../../src/salesforce/shared-fields.js';
import { hasShared, SHARED } from '../../support/world.js';

const recorded = (name) => JSON.parse(readFileSync(join(SHARED, 'recorded', `${name}.json`), 'utf8'));

/** The guide's example that begins at the first `opening` after `heading`, less the page breaks in it. */
function example(heading, opening) {
  const guide = readFileSync(join(SHARED, 'guide/reports-and-dashboards-api-v49.txt'), 'utf8');
  const text = guide
    .slice(guide.indexOf(opening, guide.indexOf(heading)))
    .replace(/\n\d+\n(?:[^\n"]*\n)??[^\n"]*(?:Examples|Reference)\n/g, '')
    .replaceAll('\n', '');
  let depth = 0;
  const end = [...text].findIndex((mark) => {
    depth += Number(mark === '{') - Number(mark === '}');
    return depth === 0;
  });
  return JSON.parse(text.slice(0, end + 1));
}

const group = (key, label, groupings = []) => ({ key, label, value: label, groupings });
const fact = (...values) => ({ aggregates: values.map((value) => ({ label: String(value), value })) });

describe.skipIf(!hasShared)('what Salesforce has published or returned', () => {
  test("the guide's tabular result", () => {
    const result = decodeResult(example('Get report data using the query', '{"attributes"'));
    expect(grandTotals(result).rows).toBe(9);
    const lines = renderCsv(result).trimEnd().split('\n');
    expect(lines).toHaveLength(10);
    expect(lines[0]).toMatch(/^Opportunity Name,Type,Lead Source,Amount,Close Date,/);
    // Amounts and dates are plain, a lookup is its name and not its id, and a blank is not a dash.
    expect(lines[1]).toMatch(/,500000,2013-09-19,.*,100,.*,Fred Williamson,,Global Media$/);
  });

  test("the guide's dashboard result", () => {
    const [widget, ...others] = decodeWidgets(
      example('Data: underlying report data', '{"componentData"'),
      () => 'Source',
    );
    expect(others).toEqual([]);
    expect(widget).toMatchObject({ title: 'Source', status: 'ok', refreshedAt: '2014-04-09T00:28:16.000+0000' });
    expect(widget.result.totals.map(({ down, values }) => [down[0]?.text, Math.round(values[0].value)])).toEqual([
      ['-', 10083],
      ['Existing Business', 25016769],
      ['New Business', 42016513],
      [undefined, 67043366],
    ]);
  });

  test("the guide's shared fields, which repeat each group", async () => {
    const answer = example('"intersectWith": ["00OR', '{"displayGroups"');
    const fields = await sharedFields({ send: async () => answer }, ['a', 'b']);
    const groups = fields.map(({ columns }) => String(columns.map(({ type, name }) => `${type}.${name}`).sort()));
    expect(groups).toEqual([...new Set(groups)]);
    expect(groups.length).toBeLessThan(answer.equivalentFields.length);
    expect(fields.flatMap(({ columns }) => columns)).toContainEqual({
      type: 'Opportunity',
      name: 'CLOSE_DATE',
      label: 'Close Date',
    });
  });

  test('the recorded metadata of a two-by-two matrix', () => {
    const result = decodeResult({
      ...recorded('report-metadata-v29-matrix-complex'),
      groupingsDown: { groupings: [group('0', 'New', [group('0_0', 'Acme')])] },
      groupingsAcross: { groupings: [group('0', 'Q1', [group('0_0', 'May')])] },
      factMap: { 'T!T': fact(7, 8, 9), '0_0!0_0': fact(1, 2, 3), '0!0': fact(4, 5, 6) },
    });
    expect(result.measures.map(({ name }) => name)).toEqual(['sum(SALES)', 'sum(AMOUNT)', 'count']);
    expect(grandTotals(result).rows).toBe(9);
    expect(renderCsv(result)).toBe(
      'Type,Account Name,Fiscal Period,Close Date,Sum of Annual Revenue,Sum of Amount,Record Count\nNew,Acme,Q1,May,1,2,3\n',
    );
  });

  test('the recorded dashboard, whose widgets come in no order', () => {
    const dashboardMetadata = recorded('dashboard-describe-v62-grid-8-widgets-1-filter');
    const componentData = dashboardMetadata.components.map(({ id }) => ({
      componentId: id,
      reportResult: { ...recorded('report-metadata-v62-in-dashboard-result-metric'), factMap: { 'T!T': fact(5) } },
      status: { dataStatus: 'DATA' },
    }));
    const widgets = decodeWidgets({ dashboardMetadata, componentData }, () => undefined);
    expect(widgets.map(({ title }) => title)).toEqual(
      [0, 3, 6, 1, 4, 7, 2, 5].map((i) => dashboardMetadata.components[i].header),
    );
    expect(grandTotals(widgets[0].result).totals).toMatchObject([{ measure: 'sum(AMOUNT)', value: 5 }]);
  });
});

test('each status of a widget is told apart, in a Classic layout with an empty slot among the data', () => {
  const statuses = [
    { dataStatus: 'NODATA' },
    { dataStatus: 'ERROR', errorCode: '301', errorMessage: 'Partial.', errorSeverity: 'Warning' },
    { dataStatus: 'ERROR', errorCode: 202, errorMessage: 'Gone.', errorSeverity: 'Error' },
  ];
  const components = [
    ...statuses.map((_, i) => ({ header: `W${i}`, reportId: '00O', componentData: i })),
    { componentData: 3 },
  ];
  const layout = { columns: [{ components: [2, 0] }, { components: [1, 3] }] };
  const componentData = [
    ...statuses.map((status, i) => ({ componentId: `01a${i}`, reportResult: null, status })),
    null,
  ];
  expect(decodeWidgets({ dashboardMetadata: { components, layout }, componentData }, () => undefined)).toEqual([
    { title: 'W2', status: 'error', message: 'Gone. (error 202)' },
    { title: 'W1', status: 'warning', message: 'Partial. (error 301)' },
    { title: 'W0', status: 'stale' },
  ]);
});

test('amounts in several currencies keep their codes in CSV', () => {
  const row = (amount, currency) => ({ dataCells: [{ label: `${currency} ${amount}`, value: { amount, currency } }] });
  const result = decodeResult({
    reportMetadata: { detailColumns: ['AMOUNT'] },
    reportExtendedMetadata: { detailColumnInfo: { AMOUNT: { label: 'Amount', dataType: 'currency' } } },
    factMap: { 'T!T': { rows: [row(5, 'EUR'), row(700, 'JPY'), { dataCells: [{ label: '-', value: null }] }] } },
  });
  expect(renderCsv(result)).toBe('Amount,Amount Currency\n5,EUR\n700,JPY\n,\n');
});
