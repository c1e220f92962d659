import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { SHARED } from '../support/world.js';
import { hasXsd, outline, refusedBySchema, roundTrip } from '../support/xml.js';

const DX = join(SHARED, 'dx');

describe.skipIf(!existsSync(DX))('files from public projects', () => {
  const trips = new Map();
  function tripsOf(project) {
    if (trips.has(project)) return trips.get(project);
    const files = readdirSync(join(DX, project), { recursive: true }).filter((file) =>
      /(-meta\.xml|\.report|\.dashboard|\.reportType)$/.test(file),
    );
    const reports = files.flatMap((file) => {
      const [, folder, name] = /reports\/(.*)\/([^/]*)\.report(-meta\.xml)?$/.exec(file) ?? [];
      return name ? [[name, folder]] : [];
    });
    const folders = new Map(reports);
    const all = files.map((file) => {
      const source = readFileSync(join(DX, project, file), 'utf8');
      return {
        file: `${project}/${file}`,
        source,
        ...roundTrip(source, { reportFolder: (name) => folders.get(name) }),
      };
    });
    trips.set(project, all);
    return all;
  }
  const projects = existsSync(DX) ? readdirSync(DX).filter((name) => name.includes('+')) : [];

  test.each(projects)('%s goes through manifests and loses nothing', (project) => {
    for (const { file, source, errors, spec, decoded, xml } of tripsOf(project)) {
      expect(errors, file).toEqual([]);
      expect(spec, file).toEqual(decoded);
      expect(outline(xml), file).toEqual(outline(source));
    }
  });

  test('manifests are at most half the bytes of their XML, and nine in ten need no xml key', () => {
    const all = projects.flatMap(tripsOf);
    const bytes = (key) => all.reduce((sum, trip) => sum + Buffer.byteLength(trip[key]), 0);
    expect(all.length).toBeGreaterThan(400);
    expect(bytes('yaml') / bytes('source')).toBeLessThan(0.5);
    expect(all.filter(({ yaml }) => /\bxml:/.test(yaml)).length / all.length).toBeLessThan(0.1);
  });

  test.skipIf(!hasXsd)(
    "what is written passes Salesforce's schema, unless its source held something that does not",
    async () => {
      const all = projects.flatMap(tripsOf);
      const refused = await refusedBySchema(Object.fromEntries(all.map(({ file, xml }) => [file, xml])));
      // Its description holds an unescaped tag.
      expect(Object.keys(refused)).toEqual([expect.stringContaining('AccountsWithProjects')]);
    },
  );
});
