// A writer loses nothing unasked: what one API cannot see, and what a change of API would drop.
import { describe, expect, test } from 'vitest';
import { userId } from '../../support/by-hand.js';
import { editXml, notRetrieving, soapFault, xmlOf } from '../../support/metadata.js';
import { afterPlanning, applied, HIGHLIGHTS, operations, VIA } from '../../support/metadata-shapes.js';
import { BUSY, base, isWriteTo, once, refusal } from '../../support/mishaps.js';
import { basics, changing, without } from '../../support/shapes.js';
import { ADMIN, CI_USER, codes, dashboard, folder, report, widget, world } from '../../support/world.js';

const HIGHLIGHT_XML =
  '<formattingRules><aggregate>Sum</aggregate><columnName>AMOUNT</columnName><values><backgroundColor>#112233</backgroundColor></values></formattingRules>';
const highlight = (org, name, user = ADMIN) =>
  editXml(org.sim, name, (xml) => xml.replace('<groupingsDown>', `${HIGHLIGHT_XML}<groupingsDown>`), user);

const isHighlighted = async (org, name = 'R') => /formattingRules/.test((await xmlOf(org.sim, name))[1]);
const forgetful = () => world({ switches: { patchKeepsUnseenSettings: false, dashboardFilterCreation: 'allowed' } });
const refusingXml = (org) =>
  org.sim.intercept(({ operation }) => (operation ? soapFault('INSUFFICIENT_ACCESS') : undefined));

describe('an edit that only XML shows', () => {
  const inGit = () => changing(basics(), 'Won', { description: 'From git' });

  test('is drift on a via: metadata report', async () => {
    const { org, project } = await applied(await world(), changing(basics(), 'Won', VIA));
    await highlight(org, 'Won');
    expect((await project.plan()).drift).toMatchObject([
      { address: 'report/Won', fields: [{ path: 'highlights[0]' }] },
    ]);
    expect((await project.tryApply()).code).toBe(1);
  });

  test.each([ADMIN, CI_USER])('by %s stops a REST write over it, even after an apply with no changes', async (user) => {
    const { org, project } = await applied(await world(), basics());
    await highlight(org, 'Won', user);
    org.forgetRequests();
    await project.apply();
    expect(operations(org, 'retrieve')).toEqual([]);
    project.declare(inGit());
    expect((await project.plan()).drift).toMatchObject([
      { address: 'report/Won', by: user, fields: [{ path: 'highlights' }] },
    ]);
    expect([(await project.tryApply()).code, org.resourceWrites()]).toEqual([1, []]);
    await project.apply('--overwrite report/Won');
    project.declare(basics());
    await project.apply();
  });

  test.each([
    ['write', inGit],
    ['delete', () => without(basics(), 'Won', 'Overview')],
  ])('that is made after the plan stops a REST %s', async (_, documents) => {
    const { org, project } = await applied(await world({ switches: { patchKeepsUnseenSettings: false } }), basics());
    project.declare(documents());
    afterPlanning(org, () => highlight(org, 'Won'));
    expect((await project.tryApply('--allow-mass-delete')).stdout).toContain('after the plan was made');
    expect((await xmlOf(org.sim, 'Won'))[1]).toContain('#112233');
  });

  test('is looked for after a save that changed nothing, which is then no drift', async () => {
    const { org, project } = await applied(await world(), basics());
    org.editReport('Won', { name: 'Won' });
    project.declare(inGit());
    await project.apply();
    expect(operations(org, 'retrieve')).toHaveLength(1);
  });

  test('is assumed where the XML cannot be read', async () => {
    const { org, project } = await applied(await world(), basics());
    org.editReport('Won', { name: 'Won' });
    org.sim.intercept(({ operation }) => (operation ? soapFault('INSUFFICIENT_ACCESS') : undefined));
    project.declare(inGit());
    const plan = await project.plan();
    expect([plan.drift, codes(plan, 'warning')]).toMatchObject([
      [{ address: 'report/Won', by: ADMIN }],
      ['unseen-edit'],
    ]);
  });

  test('is not lost when via: metadata is added', async () => {
    const { org, project } = await applied(await world(), basics());
    await highlight(org, 'Won');
    project.declare(changing(inGit(), 'Won', VIA));
    const [{ fields }] = (await project.plan()).drift;
    expect(fields.map(({ path }) => path)).toContain('highlights[0]');
    expect(fields.map(({ path }) => path)).not.toContain('description');
  });
});

describe('highlighting on a REST report', () => {
  const declared = (more = {}) => [folder('Sales'), report('R', { columns: undefined, ...more })];
  const applying = async () => applied(await forgetful(), declared());

  async function adopting(act) {
    const { org, project } = await applying();
    await project.must('forget report/R --auto-approve');
    org.editReport('R', { name: 'R' });
    await act(org);
    await project.apply();
    return { org, project };
  }

  const arrivals = {
    'with a change to columns that are left to the org': async () => {
      const { org, project } = await applying();
      org.editReport('R', { detailColumns: ['AMOUNT'] });
      await highlight(org, 'R');
      await project.apply();
      return { org, project };
    },
    'before the report was adopted': () => adopting((org) => highlight(org, 'R')),
    'with another edit that git then took': async () => {
      const { org, project } = await applying();
      org.editReport('R', { description: 'By hand' });
      await highlight(org, 'R');
      project.declare(declared({ description: 'By hand' }));
      await project.apply();
      return { org, project };
    },
  };

  test.each(Object.keys(arrivals))('that came %s stops a write, until pull has taken it', async (when) => {
    const { org, project } = await arrivals[when]();
    project.declare(declared({ description: 'From git' }));
    const { code, all } = await project.tryApply();
    expect([code, all]).toEqual([
      1,
      expect.stringMatching(/would lose highlighting.*sfplan pull.*--overwrite report\/R/),
    ]);
    await project.must('pull');
    await project.apply();
    expect([await isHighlighted(org), org.report('R').description]).toEqual([true, 'From git']);
  });

  test('that came with another edit, which was pulled and applied, survives a write', async () => {
    const { org, project } = await applying();
    org.editReport('R', { description: 'By hand' });
    await highlight(org, 'R');
    await project.must('pull');
    await project.apply();
    project.edit('analytics/all.yaml', 'By hand', 'From git');
    await project.apply();
    expect([await isHighlighted(org), org.report('R').description]).toEqual([true, 'From git']);
  });

  test.each([ADMIN, CI_USER])('that %s adds while a write waits to be retried is kept', async (user) => {
    const { org, project } = await applying();
    project.declare(declared({ description: 'From git' }));
    once(org, isWriteTo('/analytics/reports/'), () => highlight(org, 'R', user).then(() => BUSY));
    expect([(await project.tryApply()).code, await isHighlighted(org)]).toEqual([1, true]);
  });

  test('that --overwrite discarded comes back with a rollback', async () => {
    const { org, project } = await applying();
    await highlight(org, 'R');
    project.declare(declared({ description: 'From git' }));
    await project.apply('--overwrite report/R');
    expect(await isHighlighted(org)).toBe(false);
    await project.must('rollback --auto-approve');
    expect([await isHighlighted(org), org.report('R').description]).toEqual([true, null]);
    expect((await project.tryApply()).code).toBe(1);
  });

  test.each([
    ['with', () => {}],
    ['without', refusingXml],
  ])('is not supposed of an adopted report that has none, %s the Metadata API', async (_, restrict) => {
    const { org, project } = await adopting(() => {});
    restrict(org);
    project.declare(declared({ description: 'From git' }));
    expect(codes(await project.plan(), 'warning')).toEqual([]);
    await project.apply();
  });

  test('cannot be ruled out where the XML of that one report is not to be had', async () => {
    const { org, project } = await adopting(() => {});
    notRetrieving(org, 'Sales/R');
    project.declare(declared({ description: 'From git' }));
    expect((await project.tryApply()).code).toBe(1);
  });
});

test.each([
  ['de', 0],
  ['fr', 1],
])('a German user who writes by REST over filters in the language %s exits %i', async (filterLanguage, code) => {
  const filters = [{ column: 'STAGE_NAME', operator: 'equals', value: 'Prospecting' }];
  const { project } = await applied(await world({ switches: { userLocale: 'de_DE' } }), [
    folder('Sales'),
    report('R', { ...VIA, filters, filterLanguage }),
  ]);
  await project.must('forget report/R --auto-approve');
  project.declare(folder('Sales'), report('R', { filters }));
  await project.apply();
  project.declare(folder('Sales'), report('R', { filters, description: 'From git' }));
  expect((await project.tryApply()).code).toBe(code);
});

describe('what only REST shows of a dashboard that is deployed', () => {
  const filters = [{ name: 'Type', column: 'TYPE', options: ['New Business'] }];
  const declared = (header) => [...base(), dashboard('D', [widget('R', { header })], { ...VIA, filters })];
  const lines = ({ components }) => components[0].properties.visualizationProperties.referenceLineValues;
  const label = ({ filters }) => filters[0].options[0].alias;
  const addLine = ({ components }) =>
    Object.assign(components[0].properties.visualizationProperties, { referenceLineValues: [5] });
  const addLabel = (alias) => (parts) => Object.assign(parts.filters[0].options[0], { alias });

  test.each([
    ['reference lines', addLine, lines, [5]],
    ['the label "New"', addLabel('New'), label, 'New'],
  ])('%s: a deploy needs --overwrite, and a rollback undoes it', async (words, add, held, value) => {
    const { org, project } = await applied(await forgetful(), declared('One'));
    org.editDashboard('D', add);
    await project.apply();
    project.declare(declared('Two'));
    expect(await project.tryApply()).toMatchObject({ code: 1, stdout: expect.stringContaining(words) });
    expect(held(org.dashboard('D'))).toEqual(value);
    await project.apply('--overwrite dashboard/D');
    expect(held(org.dashboard('D'))).not.toEqual(value);
    await project.must('rollback --auto-approve');
    expect([held(org.dashboard('D')), org.dashboard('D').components[0].header]).toEqual([value, 'One']);
  });

  test('is kept when it is added after the plan', async () => {
    const { org, project } = await applied(await forgetful(), declared('One'));
    project.declare(declared('Two'));
    afterPlanning(org, () => org.editDashboard('D', addLine));
    expect([(await project.tryApply()).code, lines(org.dashboard('D'))]).toEqual([1, [5]]);
  });

  test('is not mentioned when there is none, and not looked for after our own deploy', async () => {
    const { org, project } = await applied(await forgetful(), declared('One'));
    project.declare(declared('Two'));
    await project.apply();
    expect(org.sim.requests.filter(({ path }) => /dashboards.*describe/.test(path))).toEqual([]);
    org.editDashboard('D', addLabel('New Business'));
    project.declare(declared('Three'));
    expect(codes(await project.plan(), 'warning')).toEqual([]);
    await project.apply();
  });
});

describe('a change of writer', () => {
  const board = (header, more = {}) => [...base(), dashboard('D', [widget('R', { header })], more)];

  test('there and back, with a new header, is no drift', async () => {
    const { project } = await applied(await world(), board('One', VIA));
    project.declare(board('One'));
    expect((await project.apply()).stdout).toContain('No changes');
    project.declare(board('Two', VIA));
    expect((await project.plan()).drift).toEqual([]);
    await project.apply();
  });

  test('to a deploy names an option that was left to the org', async () => {
    const { org, project } = await applied(await world(), board('One'));
    org.editDashboard('D', ({ components }) =>
      Object.assign(components[0].properties.visualizationProperties, { showValues: true }),
    );
    await project.apply();
    project.declare(board('One', VIA));
    expect(await project.tryApply()).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/left to the org.*showValues/),
    });
    await project.apply('--overwrite dashboard/D');
    await project.expectNoChanges('--refresh');
  });

  test.each(['apply --auto-approve', 'apply saved.plan'])(
    'to REST, without highlights, removes them once asked to (%s)',
    async (command) => {
      const { org, project } = await applied(await world(), [
        folder('Sales'),
        report('R', { ...VIA, highlights: HIGHLIGHTS }),
      ]);
      project.declare(folder('Sales'), report('R'));
      await project.must('plan --out saved.plan');
      expect([(await project.run(command)).code, await isHighlighted(org)]).toEqual([1, true]);
      await project.must(`${command} --overwrite report/R`);
      expect(await isHighlighted(org)).toBe(false);
      await project.expectNoChanges('--refresh');
      expect((await project.plan()).resources).toEqual([]);
    },
  );
});

test('a text widget that the org drops from a REST save is put back, each time', async () => {
  const { org, project } = await world({ switches: { unknownWidgets: 'dropped' } });
  const note = { type: 'text', text: 'Note', at: { row: 20, column: 0 } };
  await applied({ org, project }, [...base(), dashboard('D', [widget('R'), note], VIA)]);
  await project.must('forget dashboard/D --auto-approve');
  project.declare(base(), dashboard('D', [widget('R')]));
  await project.apply();
  project.declare(base(), dashboard('D', [widget('R', { header: 'New' })]));
  for (const _ of [1, 2]) {
    const { code, stdout } = await project.tryApply();
    expect([code, stdout, org.dashboard('D').components.length]).toEqual([
      1,
      expect.stringContaining('was put back'),
      2,
    ]);
  }
});

test("a deploy does not overwrite somebody's private report of the same API name", async () => {
  const { org, project } = await world();
  const reportMetadata = { name: 'Theirs', developerName: 'R', reportType: { type: 'Opportunity' } };
  const { id } = org.ui('POST', '/analytics/reports', { reportMetadata }).reportMetadata;
  await applied({ org, project }, [folder('Sales'), report('R', VIA)]);
  expect(org.ui('GET', `/analytics/reports/${id}/describe`).reportMetadata.name).toBe('Theirs');
  await project.expectNoChanges('--refresh');
});

test.each([
  ['rest', undefined],
  ['rest', refusal(403, 'FORBIDDEN', 'It is private.')],
  ['metadata', undefined],
])('a report that somebody took into their private folder is not made again: %s %#', async (via, fault) => {
  const { org, project } = await applied(await world(), [folder('Sales'), report('R', { via })]);
  org.editReport('R', { folderId: userId(org, ADMIN) });
  org.sim.intercept(({ path }) => (/reports.*describe/.test(path) ? fault : undefined));
  const { code, stdout } = await project.tryApply('--overwrite report/R');
  expect([code, stdout, org.labels()]).toEqual([1, expect.stringContaining('no second one was made'), []]);
});
