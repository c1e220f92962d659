import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { type Body, board, DASHBOARDS, openOrg, widget } from './org.js';

const RECORDED = new URL('../../../shared/recorded/', import.meta.url);
const recorded = (name: string): Body => JSON.parse(readFileSync(new URL(`${name}.json`, RECORDED), 'utf8'));
const keys = (value: object): string[] => Object.keys(value).sort();

describe.skipIf(!existsSync(RECORDED))('has the keys of a recorded', () => {
  test('folder, query and limit', async () => {
    const org = await openOrg();
    expect(keys(org.folder('A'))).toEqual(keys(recorded('folder-create-report-201-v51').body));
    const real = recorded('soql-folder-just-created-v51').body;
    const simulated = org.ask('SELECT Id, Name, DeveloperName, Type, AccessType, NamespacePrefix FROM Folder').body;
    expect([keys(simulated), keys(simulated.records[0])]).toEqual([keys(real), keys(real.records[0])]);
    expect(keys(recorded('limits-v51').body)).toEqual(expect.arrayContaining(keys(org.get('/limits'))));
  });

  test('unsaved matrix report, and its values too', async () => {
    const org = await openOrg();
    const { standardDateFilter, folderId, ...real } = recorded(
      'report-metadata-v62-matrix-unsaved-relative-date',
    ).reportMetadata;
    const { aggregates, detailColumns, groupingsAcross, groupingsDown } = real;
    const { reportMetadata } = org.run({ name: null, aggregates, detailColumns, groupingsAcross, groupingsDown });
    expect(reportMetadata).toEqual({
      ...real,
      standardDateFilter: expect.anything(),
      folderId: expect.stringMatching(/^005/),
    });
    expect(keys(reportMetadata.standardDateFilter)).toEqual(keys(standardDateFilter));
  });

  test('dashboard, down to the properties of each kind of component', async () => {
    const org = await openOrg();
    const real = recorded('dashboard-describe-v62-grid-8-widgets-1-filter');
    const reportId = org.report({ groupingsDown: [{ name: 'STAGE_NAME' }] }).id;
    const typeOf = (component: Body): string => component.properties.visualizationType;
    const widgets = real.components.map((each: Body) =>
      widget(reportId, { visualizationType: typeOf(each), filterColumns: [{ name: 'STAGE_NAME' }] }),
    );
    const filters = [{ name: 'Stage', options: [{ operation: 'equals', value: 'Prospecting' }] }];
    const simulated = org.get(`${DASHBOARDS}/${org.ui('POST', DASHBOARDS, board(widgets, { filters })).id}/describe`);
    // This recording lacks the two keys of reference lines, which other describes have.
    const keysInRecording = (value: object) => keys(value).filter((key) => !/^referenceLine(Values|Colors)$/.test(key));
    const outline = (dashboard: Body) => ({
      top: [
        dashboard,
        dashboard.layout,
        dashboard.filters[0],
        dashboard.filters[0].options[0],
        dashboard.runningUser,
      ].map(keys),
      components: Object.fromEntries(
        dashboard.components.map((each: Body) => [
          typeOf(each),
          [each, each.properties, each.properties.visualizationProperties].map(keysInRecording),
        ]),
      ),
    });
    expect(outline(simulated)).toEqual(outline(real));
  });
});
