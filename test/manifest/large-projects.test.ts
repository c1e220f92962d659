import { expect, test } from 'vitest';
import { loadManifests } from '../../src/manifest/load.js';
import { readProject } from '../../src/manifest/project.js';
import { checkout, report, yaml } from '../support/world.js';

const names = (count) => Array.from({ length: count }, (_, n) => `R${n}`);
const fileEach = (count) => names(count).map((name) => [report(name)]);

test.each([
  ['29 files', fileEach(29), []],
  ['30 files', fileEach(30), [0]],
  ['one file of 40', [names(40).map((name) => report(name))], [30]],
  ['a template of 40', [[report('${each.key}', { forEach: names(40) })]], [30]],
])('a large project is announced once, as soon as its size shows: %s', async (_, contents, expected) => {
  const files = checkout({ prod: { credentials: () => ({}) } });
  for (const [n, documents] of contents.entries()) files.write(`analytics/${n}.yaml`, yaml(...documents));
  const project = readProject(files.dir);
  let read = 0;
  const announcedAfter = [];
  await loadManifests(project, project.environments[0], {
    onReading: () => void read++,
    whenLarge: () => void announcedAfter.push(read),
  });
  expect(announcedAfter).toEqual(expected);
});
