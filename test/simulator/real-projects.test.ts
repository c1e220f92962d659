import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { deployXml, dxProjects, elementsOf, OPEN, orgDifferences, seedOrg } from '../support/metadata.js';
import { DASHBOARDS, openOrg, REPORTS } from './org.js';

const ADDED_NAMES = `groupingSortProperties showRange dashboardType owner runningUser legendPosition showPicturesOnCharts
  showValues scope params\\S* timeFrameFilter/\\w+`;
const ADDED = new RegExp(`(^|/)(${ADDED_NAMES.split(/\s+/).join('|')}) =`);

/** The org overrides `expandOthers` on a bar, column or line chart. */
const asSaved = (xml: string): string =>
  xml.replace(/(<componentType>(?:Bar|Column|Line)(?:(?!<componentType>).)*?<expandOthers>)true/gs, '$1false');

// A file with no test at all fails.
if (dxProjects.length === 0) test.skip('needs ../shared/dx');

test.each(dxProjects.map((directory) => [basename(directory), directory]))(
  '%s deploys to an open schema, comes back whole, is described by REST, and deploys to a second org',
  async (_, directory) => {
    const [source, target] = [await openOrg(OPEN), await openOrg({ ...OPEN, name: 'second' })];
    const sent = await seedOrg(source.sim, directory, target.sim);
    const retrieved = await source.sim.retrieve();
    expect(Object.keys(retrieved).sort()).toEqual(Object.keys(sent).sort());
    for (const [path, xml] of Object.entries(sent)) {
      // Folders become shares, and one file has a tag in its description.
      if (path.endsWith('-meta.xml') || path.includes('AccountsWithProjects')) continue;
      const before = new Set(elementsOf(asSaved(xml)).filter((line) => !line.startsWith('fullName')));
      const after = elementsOf(retrieved[path]).filter((line) => before.has(line) || !ADDED.test(line));
      expect(after.sort(), path).toEqual([...before].sort());
    }

    for (const { Id } of source.soql('SELECT Id FROM Report')) source.get(`${REPORTS}/${Id}/describe`);
    for (const { Id } of source.soql('SELECT Id FROM Dashboard')) source.get(`${DASHBOARDS}/${Id}`);
    for (const { Id } of source.soql('SELECT Id FROM Folder')) source.get(`/folders/${Id}/shares`);
    for (const { reportTypes } of source.get('/analytics/reportTypes'))
      for (const { type } of reportTypes) source.get(`/analytics/reportTypes/${encodeURIComponent(type)}`);

    expect(await target.sim.retrieve()).toEqual({});
    await deployXml(target.sim, retrieved);
    expect(await orgDifferences(source.sim, target.sim)).toEqual([]);
  },
);
