import { cpSync } from 'node:fs';
import { basename } from 'node:path';
import { describe, expect, test } from 'vitest';
import { filesIn, importAndExport, outlines, repository } from '../support/dx.js';
import { dxProjects } from '../support/metadata.js';
import { scratch } from '../support/world.js';

/** Where the DX layout has a file, worked out without the product. */
function dxPath(file, text) {
  const type = /<(Report|Dashboard|ReportType|ReportFolder|DashboardFolder)[ >]/.exec(text)?.[1];
  if (!type || !/(\.report|\.dashboard|\.reportType|-meta\.xml)$/.test(file)) return undefined;
  const name = `${basename(file).replace(/\..*|-meta\.xml/, '')}.${type[0].toLowerCase()}${type.slice(1)}-meta.xml`;
  if (type === 'ReportType') return `reportTypes/${name}`;
  return (/(?:reports|dashboards)\/(?:.*\/)?/.exec(file)?.[0] ?? `reports/${file.split('/').at(-2)}/`) + name;
}

describe.skipIf(dxProjects.length === 0)('public projects', () => {
  const totals = { projects: 0, xml: 0, yaml: 0, manifests: 0, withXmlKey: 0 };

  test.each(dxProjects.map((dir) => [basename(dir), dir]))('%s imports, validates and exports', async (_, original) => {
    const project = repository();
    // Some keep their reports outside their package directories, and every file is to be tried.
    const dir = scratch();
    cpSync(original, dir, { recursive: true, filter: (path) => basename(path) !== 'sfdx-project.json' });
    const { imported, out } = await importAndExport(project, dir);
    const sources = Object.entries(filesIn(dir)).flatMap(([file, text]) => {
      const path = dxPath(file, text);
      return path ? [[path, text]] : [];
    });
    const source = Object.fromEntries(sources);
    expect(outlines(out)).toEqual(outlines(source));
    expect(imported.leftOut).toEqual([]);
    const repeated = imported.diagnostics.filter(({ code }) => code === 'duplicate-name');
    expect(repeated.length).toBe(sources.length - Object.keys(source).length);

    const before = project.files();
    await project.must(['import', '--dx', dir]);
    await project.must('export --dx out');
    expect(project.files()).toEqual(before);

    const manifests = Object.values(filesIn(project.path('analytics')));
    totals.projects += 1;
    totals.xml += Buffer.byteLength(Object.values(source).join(''));
    totals.yaml += Buffer.byteLength(manifests.join(''));
    totals.manifests += manifests.length;
    totals.withXmlKey += manifests.filter((text) => /\bxml:/.test(text)).length;
  });

  test('their manifests are at most half the bytes of the XML, and nine in ten need no xml key', ({ skip }) => {
    skip(totals.projects < dxProjects.length, 'It adds up the tests above.');
    if (process.env.SFPLAN_DEBUG) console.log(totals);
    expect(totals.yaml / totals.xml).toBeLessThanOrEqual(0.5);
    expect(totals.withXmlKey / totals.manifests).toBeLessThanOrEqual(0.1);
  });
});
