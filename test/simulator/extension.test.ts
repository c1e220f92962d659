import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { SWITCHES, startSimulator } from '../../src/simulator/index.js';
import { DEFAULT_LIMITS } from '../../src/simulator/org/allowances.js';
import { PERMISSIONS } from '../../src/simulator/org/permissions.js';
import { OPERATORS } from '../../src/simulator/reports/report-type.js';
import { type Body, openOrg } from './org.js';

const readProjectFile = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
const manual = readProjectFile('docs/simulator.md');
const schema = JSON.parse(readProjectFile('schemas/simulator.schema.json'));
const fitsSchema = new Ajv({ allowUnionTypes: true }).compile(schema);

test("the manual's extension fits the schema and takes effect", async () => {
  const extend = parse(/```yaml\n(# simulator\.yaml.*?)```/s.exec(manual)?.[1] ?? '');
  expect(fitsSchema(extend)).toBe(true);
  const org = await openOrg({ extend, usernameSuffix: '.uat' });
  expect(org.soql('SELECT UserRole.DeveloperName FROM User', 'support@example.com').at(-1).UserRole.DeveloperName).toBe(
    'Support_Lead',
  );
  expect(org.sim.switches.dashboardFilterCreation).toBe('allowed');
  expect(org.report({ detailColumns: ['AMOUNT', 'Opportunity.Tier__c'] }).detailColumns).toHaveLength(2);
  const recent = org.run({
    reportType: { type: 'CaseList' },
    standardDateFilter: { column: 'OPENED', durationValue: 'LAST_N_DAYS:7' },
  });
  expect(recent.factMap['T!T'].rows.map((row: Body) => row.dataCells[0].label)).toEqual(['Cannot sign in']);
});

test('the schema and the manual list what the code has', () => {
  const { switches, limits, users } = schema.properties;
  const described = Object.entries(SWITCHES).map(([name, { values, fact }]) => [
    name,
    { description: fact, enum: values, default: values[0] },
  ]);
  expect(switches.properties).toEqual(Object.fromEntries(described));
  expect(Object.keys(limits.properties)).toEqual(Object.keys(DEFAULT_LIMITS));
  expect(users.items.properties.permissions.propertyNames.enum).toEqual(PERMISSIONS);
  expect(schema.definitions.column.properties.type.enum).toEqual(Object.keys(OPERATORS));
  for (const [name, { values, fact }] of Object.entries(SWITCHES)) {
    expect(manual).toContain(`| \`${name}\` | ${values.map((value) => `\`${value}\``).join(', ')} | ${fact} |`);
  }
});

test.each<[object, RegExp]>([
  [{ extend: [] }, /extension is invalid: the top level must be a map\.$/],
  [{ extend: { user: [] } }, /user is not a known key/],
  [{ extend: { users: [{ username: 'a@example.com', admin: 'yes' }] } }, /users\[0\]\.admin must be true or false/],
  [{ extend: { users: [{ username: 'a@example.com', role: 'Boss' }] } }, /role Boss, which does not exist/],
  [{ extend: { groups: [{ name: 'A', members: ['a@example.com'] }] } }, /a@example.com, who does not exist/],
  [{ extend: { roles: [{ name: 'CEO', parent: 'Sales_Rep' }] } }, /its own ancestor/],
  [{ extend: { reportTypes: [{ name: 'New' }] } }, /needs columns/],
  [{ extend: { reportTypes: [{ name: 'Opportunity', rows: [{ AMONT: 1 }] }] } }, /rows\[0\]\.AMONT is not a column/],
  [{ extend: { reportTypes: [{ name: 'Opportunity', rows: [{ CLOSE_DATE: 'soon' }] }] } }, /must be a date/],
  [{ extend: { switches: { nullClear: true } } }, /no switch "nullClear"/],
  [{ switches: { folderName: true } }, /must be one of honoured, refused, not true/],
  [{ timeZone: 'Mars' }, /timeZone must be a time zone/],
  [{ pageSize: 0 }, /pageSize must be a whole number from 1 to 2000/],
])('refuses to start with %j', async (options, message) => {
  await expect(startSimulator(options)).rejects.toThrow(message);
});

test('says when its port is taken, or a user is unknown', async () => {
  const { sim } = await openOrg();
  await expect(startSimulator({ port: Number(new URL(sim.url).port) })).rejects.toThrow(/cannot listen on port/);
  expect(() => sim.tokenFor('nobody@example.com')).toThrow('The simulator has no user nobody@example.com.');
});
