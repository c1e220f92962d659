// A report type and its report trade one column for another, in one run.
import { expect, test } from 'vitest';
import { interim } from '../../../src/kinds/report-type/interim.js';
import { fromManifest } from '../../../src/kinds/report-type/manifest.js';
import { columnsOf, tablesOf } from '../../../src/kinds/report-type/spec.js';
import { deployXml, xmlOf } from '../../support/metadata.js';
import { casesType, operations, withCaseColumns } from '../../support/metadata-shapes.js';
import { dieAt } from '../../support/mishaps.js';
import { actions, checkout, codes, folder, org as newOrg, world } from '../../support/world.js';

const typeWith = (field) => withCaseColumns('Subject', field);
const reportOn = (column, more = {}) => ({
  kind: 'Report',
  name: 'Cases',
  label: 'Cases',
  folder: 'Sales',
  type: 'With_Cases__c',
  via: 'metadata',
  columns: [column],
  ...more,
});
const using = (field, more = {}) => [folder('Sales'), typeWith(field), reportOn(`Account.Cases$${field}`, more)];

const fieldsIn = async (org, name) =>
  ['Status', 'Priority'].filter(
    (
      (xml) => (field) =>
        xml.includes(`${field}</field>`)
    )((await xmlOf(org.sim, name))[1]),
  );
const held = async (org) => [await fieldsIn(org, 'With_Cases'), await fieldsIn(org, 'Cases')];
const SWAPPED = [['Priority'], ['Priority']];
const HALFWAY = [['Status', 'Priority'], ['Status']];

async function beforeSwap(removingTypeColumn = 'stripped') {
  const { org, project } = await world({ switches: { removingTypeColumn } });
  project.declare(using('Status'));
  await project.apply();
  project.declare(using('Priority'));
  org.forgetRequests();
  return { org, project };
}

test.each(['stripped', 'refused'])('one apply does it, and one rollback, where a lost column is %s', async (fate) => {
  const { org, project } = await beforeSwap(fate);
  const result = await project.json('apply --auto-approve');
  expect(actions(result.plan)).toEqual(['update report-type/With_Cases', 'update report/Cases']);
  expect([result.ok, result.summary.succeeded, await held(org)]).toEqual([true, 2, SWAPPED]);
  await project.expectNoChanges('--refresh');
  await project.must('rollback --auto-approve');
  expect(await held(org)).toEqual([['Status'], ['Status']]);
});

test('a REST report follows too', async () => {
  const { org, project } = await world({ switches: { removingTypeColumn: 'refused' } });
  for (const field of ['Status', 'Priority']) {
    project.declare(folder('Sales'), typeWith(field), reportOn(`Case.${field}`, { via: 'rest' }));
    await project.apply();
  }
  expect(await held(org)).toEqual(SWAPPED);
});

test('when the org refuses the report, the type keeps both, and the next apply finishes', async () => {
  const { org, project } = await beforeSwap();
  project.declare(using('Priority', { scope: 'nonsense', xml: { sortColumn: 'Nowhere' } }));
  const { ok, results } = await project.json('apply --auto-approve');
  expect([ok, results.map(({ status }) => status), await held(org)]).toEqual([false, ['failed', 'skipped'], HALFWAY]);
  project.declare(using('Priority'));
  await project.apply();
  expect(await held(org)).toEqual(SWAPPED);
});

test.each([1, 2, 3])('a run that dies at deploy %i is finished by the next', async (n) => {
  const { org, project } = await beforeSwap();
  let deploys = 0;
  await dieAt(org, project, ({ operation }) => operation === 'deploy' && ++deploys === n);
  await project.apply();
  expect(await held(org)).toEqual(SWAPPED);
});

test('a saved plan that stopped halfway carries on', async () => {
  const { org, project } = await beforeSwap();
  await project.must('plan --out saved.plan');
  const interrupt = new AbortController();
  org.sim.intercept(
    ({ operation }) => void (operation === 'retrieve' && operations(org, 'deploy')[0] && interrupt.abort()),
  );
  expect((await project.run('apply saved.plan', { interrupt })).code).not.toBe(0);
  org.sim.intercept(undefined);
  expect(await held(org)).toEqual(HALFWAY);
  await project.must('apply saved.plan');
  expect(await held(org)).toEqual(SWAPPED);
});

test("someone else's report on the old column stops it, and so does leaving ours out", async () => {
  const { org, project } = await beforeSwap();
  expect(codes(await project.plan('--target report-type/With_Cases'))).toEqual(['in-use']);
  const [path, xml] = await xmlOf(org.sim, 'Cases');
  await deployXml(org.sim, { [path.replace('Cases', 'Theirs')]: xml });
  org.forgetRequests();
  expect(await project.tryApply()).toMatchObject({ code: 1, all: expect.stringContaining('(Theirs) still uses') });
  expect(org.writes()).toEqual([]);
});

test('with no report to move, the type is deployed once', async () => {
  const { org, project } = await world();
  for (const field of ['Status', 'Priority']) {
    project.declare(typeWith(field));
    await project.apply();
  }
  expect(operations(org, 'deploy')).toHaveLength(2);
});

test('a promotion does it in one run', async () => {
  const [uat, prod] = await Promise.all([newOrg({ name: 'uat' }), newOrg({ name: 'prod' })]);
  const [author, project] = [checkout({ uat }, { state: 'file' }), checkout({ uat, prod })];
  for (const field of ['Status', 'Priority']) {
    author.declare(using(field));
    await author.apply();
    await project.must('promote --from uat --to prod --report Cases --via metadata --auto-approve');
  }
  expect(await held(prod)).toEqual(SWAPPED);
});

test.each([
  ['Cases', '', ['Account', 'Account.Cases']],
  ['', 'Cases', ['Account', 'Account.Cases']],
  ['Cases', 'Contacts', undefined],
])('from the join "%s" to "%s", the interim type has the tables %j', (from, to, tables) => {
  const [before, after] = [from, to].map((join, i) =>
    fromManifest(
      casesType({
        joins: join ? [join] : [],
        sections: [
          { label: 'Accounts', columns: [['Name', 'Phone'][i]] },
          ...(join ? [{ label: join, table: `Account.${join}`, columns: ['Id'] }] : []),
        ],
      }),
    ),
  );
  const both = interim(before, after);
  expect(both && tablesOf(both)).toEqual(tables);
  if (both) expect(columnsOf(both).sort()).toEqual([before, after].flatMap(columnsOf).sort());
});
