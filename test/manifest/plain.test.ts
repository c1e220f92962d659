import { expect, test } from 'vitest';
import { loadManifests } from '../../src/manifest/load.js';
import { rememberReadings } from '../../src/manifest/plain.js';
import { readProject } from '../../src/manifest/project.js';
import { deployed } from '../support/metadata-shapes.js';
import { everything } from '../support/shapes.js';
import { checkout, report, yaml } from '../support/world.js';

const ENVIRONMENTS = {
  uat: { usernameSuffix: '.uat', groups: { Sales_Ops: 'Sales_Test' }, vars: { floor: 1 } },
  prod: { users: { 'lead@example.com': 'Chief@example.com' }, vars: { floor: 2 } },
};
const VARYING = [
  report('Variable', { description: 'Above ${floor}' }),
  report('Override', { overrides: { prod: { description: 'Live' } } }),
  report('Unreleased', { only: ['uat'] }),
  report('Wrong', { colums: [] }),
  report('R_${each.key}', { forEach: ['a', 'b'] }),
];
const RULES = [{ name: 'described', kinds: ['Report'], require: ['description'] }];

test.each([
  ['every shape', everything(), {}],
  ['a default API', deployed(), { via: 'metadata' }],
  ['a rule', everything(), { rules: RULES }],
])('remembering what was read changes nothing that is loaded: %s', async (_, documents, top) => {
  const files = checkout({}, {}, undefined, { environments: ENVIRONMENTS, ...top });
  files.declare(documents);
  files.write('analytics/varying.yaml', yaml(...VARYING));
  const [fresh, remembering] = [readProject(files.dir), rememberReadings(readProject(files.dir))];
  for (const environment of [...fresh.environments, ...fresh.environments]) {
    const loaded = await loadManifests(fresh, environment);
    expect(await loadManifests(remembering, environment)).toEqual(loaded);
    expect(loaded.diagnostics.some(({ code }) => code === 'broken-rule')).toBe('rules' in top);
    files.edit('analytics/varying.yaml', 'label: Variable', 'label: Variable 2');
  }
});
