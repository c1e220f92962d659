import { describe, expect, test } from 'vitest';
import { casesReport, withCaseColumns } from '../../support/metadata-shapes.js';
import { basics } from '../../support/shapes.js';
import { actions, checkout, folder, report, world, yaml } from '../../support/world.js';

describe('types', () => {
  test('lists and searches the report types, with no manifests', async () => {
    const { org, project } = await world();
    expect((await project.must('types')).stdout).toMatch(/^Type +Label +Category\nAccountList +Accounts /);
    const { stdout } = await project.must(['types', '--search', 'DELIVER opp', '--format', 'json']);
    expect(JSON.parse(stdout).types.map(({ name }) => name)).toEqual(['OpportunityCustomEntity$Delivery__c']);
    expect((await project.must('types --search zebra')).stdout).toBe('No report type matches.\n');
    expect(org.writes()).toEqual([]);
  });

  test("gives a type's columns, data types, values and operators", async () => {
    const { project } = await world();
    expect((await project.json('types Opportunity --search regions')).columns).toEqual([
      {
        name: 'Opportunity.Regions__c',
        label: 'Regions',
        dataType: 'multipicklist',
        operators: ['equals', 'notEqual', 'includes', 'excludes'],
        values: ['East', 'West'],
      },
    ]);
    const { stdout } = await project.must('types Opportunity');
    for (const line of [
      /^AMOUNT +Amount +currency$/m,
      /^ {2}TYPE: Existing Business, /m,
      /^ {2}boolean: equals, notEqual$/m,
      /^Date ranges\n.*THIS_FISCAL_YEAR/m,
      /^Date ranges, by REST only\n.*LAST_N_FISCAL_YEARS:2/m,
    ])
      expect(stdout).toMatch(line);
    expect((await project.json('types OpportunityCustomEntity$Delivery__c')).label).toBe(
      'Opportunities with Deliveries',
    );
  });

  test.each(['object', 'path', 'asXml'])(
    "names a custom type's columns for any manifest, where REST's is by %s",
    async (customColumnSpelling) => {
      const { project } = await world({ switches: { customColumnSpelling } });
      const declared = [folder('Sales'), withCaseColumns('Subject', 'Owner', 'Owner.Email')];
      project.declare(declared);
      await project.apply();
      const { columns } = await project.json('types With_Cases__c');
      const [names, xmlNames] = ['name', 'xmlName'].map((key) => columns.map((column) => column[key]));
      expect(xmlNames).toEqual([
        'Account$Name',
        'Account.Cases$Subject',
        'Account.Cases$Owner',
        'Account.Cases$Owner.Email',
      ]);
      const plain = { groupBy: undefined };
      project.declare(
        declared,
        casesReport('Xml', { ...plain, columns: xmlNames }),
        casesReport('Printed', { ...plain, columns: names }),
        casesReport('Rest', { ...plain, via: undefined, columns: names }),
      );
      await project.apply();
      expect((await project.must('types With_Cases__c')).stdout).toMatch(/^Column +Label/m);
    },
  );

  test('says what to write where one object is in a type twice', async () => {
    const { project } = await world({ extend: { openSchema: true } });
    const sections = ['Account', 'Account.ChildAccounts'].map((table) => ({ label: table, table, columns: ['Name'] }));
    project.declare({ ...withCaseColumns('Subject'), joins: ['ChildAccounts'], sections });
    await project.apply();
    expect((await project.must('types With_Cases__c')).stdout).toMatch(
      /write instead\n.*Account\.ChildAccounts\$Name/s,
    );
  });

  test.each([
    ['types Oportunity', 'Did you mean Opportunity?'],
    ['types Opportunity AccountList', 'Name one report type'],
    ['types --common Deals', 'two or more reports'],
    ['types --common Deals Others', 'Apply it first'],
  ])('`%s` is refused', async (line, message) => {
    const { project } = await world();
    project.declare(folder('Sales'), report('Deals'), report('Others'));
    expect(await project.run(line)).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
  });

  async function twoTypes() {
    const { org, project } = await world();
    const accounts = { type: 'AccountList', columns: ['ACCOUNT.NAME'], groupBy: undefined, measures: undefined };
    project.declare(folder('Sales'), report('Deals'), report('Accounts', accounts));
    await project.apply();
    return { org, project };
  }

  test('--common gives the columns of each type that one filter could use', async () => {
    const { project } = await twoTypes();
    const { stdout } = await project.must('types --common Deals report/Accounts --search industry');
    expect(stdout).toMatch(/^picklist\n {2}Opportunity: .*INDUSTRY.*\n {2}AccountList: .*INDUSTRY.*\n$/m);
    expect(stdout).not.toContain('currency');
  });

  test('--common lists once a group that the org repeats for each of its members', async () => {
    const { org, project } = await twoTypes();
    const { fields } = await project.json('types --common Deals Accounts');
    const reversed = (group) =>
      Object.fromEntries(Object.entries(group).map(([type, list]) => [type, list.toReversed()]));
    const after = ({ body }) => void body.equivalentFields.unshift(...body.equivalentFields.map(reversed));
    org.sim.intercept(({ path }) => (path.endsWith('/fields') ? { after } : undefined));
    expect((await project.json('types --common Deals Accounts')).fields).toEqual(fields);
  });
});

describe('copy', () => {
  const ORIGINAL = `# Watched by finance
kind: Report
name: Deals
renamedFrom: Old_Deals
label: Deals
folder: Sales
type: Opportunity
filters:
  - { column: AMOUNT, operator: greaterThan, value: "$\{least}" } # not the small ones
`;

  function offline(manifests = ['analytics']) {
    const project = checkout({});
    project.configure({}, { manifests, vars: { least: 10 }, environments: { prod: {} } });
    project.write('analytics/all.yaml', `${yaml(folder('Sales'))}---\n${ORIGINAL}`);
    return project;
  }
  const COPY = ORIGINAL.replace(
    'name: Deals\nrenamedFrom: Old_Deals\nlabel: Deals',
    'name: Deals_EMEA\nlabel: Deals EMEA',
  );

  test.each(['Deals_EMEA', 'report/Deals_EMEA'])('to %s keeps comments and variables, and needs no org', async (to) => {
    const project = offline();
    const before = project.files();
    await project.must(`copy report/deals ${to}`);
    expect(project.files()).toEqual({ ...before, 'analytics/deals-emea.yaml': COPY });
    await project.must('validate');
  });

  test('adds to the file when sfplan.yaml would not read a new one', async () => {
    const project = offline(['analytics/all.yaml']);
    const before = project.read('analytics/all.yaml');
    await project.must('copy report/Deals Deals_EMEA');
    expect(project.read('analytics/all.yaml')).toBe(`${before}---\n${COPY}`);
  });

  test.each([
    ['report/Deal New', 'Did you mean report/Deals?'],
    ['report/Deals DEALS', 'is declared already'],
    ['report/Deals ../Out', 'name '],
    ['report/Deals 9_Lives', 'name '],
  ])('`copy %s` is refused, and writes nothing', async (args, message) => {
    const project = offline();
    const before = project.files();
    expect(await project.run(`copy ${args}`)).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
    expect(project.files()).toEqual(before);
  });

  test('of an applied resource plans as a create, and leaves the original alone', async () => {
    const { project } = await world();
    project.declare(basics());
    await project.apply();
    for (const from of ['report-folder/Deep', 'report/Won', 'dashboard/Overview'])
      await project.must(`copy ${from} Twin`);
    expect(actions(await project.plan()).sort()).toEqual([
      'create dashboard/Twin',
      'create report-folder/Twin',
      'create report/Twin',
    ]);
    expect((await project.must('copy notification/Daily Twin')).stderr).toMatch(/subscription/);
  });
});
