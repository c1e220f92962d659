import { describe, expect, test } from 'vitest';
import { SWITCHES } from '../../../src/simulator/index.js';
import { METADATA_PROBES } from '../../simulator/metadata-probes.js';
import { CI_USER, folder, report, world } from '../../support/world.js';

const PERMISSION = '"Modify Metadata Through Metadata API Functions"';
const holding = (permissions) => ({ extend: { users: [{ username: CI_USER, permissions }] } });
const NEITHER = holding({ ModifyMetadata: false, ModifyAllData: false });

test('doctor warns a REST project that lacks the permission, and fails one that needs it', async () => {
  const { project } = await world(NEITHER, { state: 'file' });
  const verdict = async () => {
    const { ok, checks } = await project.json('doctor');
    return { ok, ...checks.find(({ name }) => name === 'Metadata API') };
  };
  project.declare(folder('Sales'), report('Deals'));
  expect(await verdict()).toMatchObject({ ok: true, status: 'warning', fix: expect.stringContaining(PERMISSION) });
  project.declare(folder('Sales'), report('Deals', { via: 'metadata' }));
  expect(await verdict()).toMatchObject({ ok: false, status: 'failed', fix: expect.stringContaining(PERMISSION) });
});

test.each(['ModifyMetadata', 'ModifyAllData'])('doctor is content without %s alone', async (name) => {
  const { project } = await world(holding({ [name]: false }), { state: 'file' });
  expect((await project.must('doctor')).stdout).toMatch(/^ok +Metadata API/m);
});

describe('doctor --probe', () => {
  const PROBE = 'doctor --probe --auto-approve';
  const TRIED = Object.keys(METADATA_PROBES).filter(
    (name) => !['foreignKeySpelling', 'pollsCountAsCalls'].includes(name),
  );
  const found = ({ findings }) =>
    Object.fromEntries(
      findings.filter(({ name }) => TRIED.includes(name)).map(({ name, value, reason }) => [name, value ?? reason]),
    );
  const isDeploy = ({ body }) => /<(\w+:)?deploy[ >]/.test(String(body));

  async function expectNothingLeft(org) {
    expect([org.labels(), org.labels('Dashboard'), org.folders(), org.notifications()]).toEqual([[], [], [], []]);
    expect(Object.keys(await org.sim.retrieve()).filter((path) => path.startsWith('reportTypes/'))).toEqual([]);
  }

  // Between them these give each switch each of its values, and neighbours different ones.
  const MIXES = [0, 1, 2, 3, 4].map((round) =>
    Object.fromEntries(
      TRIED.map((name, i) => {
        const { values } = SWITCHES[name];
        return [name, values[round === 4 ? 0 : (round + i) % values.length]];
      }),
    ),
  );

  test.each(MIXES.map((switches, i) => [i, switches]))(
    'follows the switches and cleans up, mix %i',
    async (_, switches) => {
      const { org, project } = await world({ switches });
      const probed = await project.json(PROBE);
      // Two of the switches overrule another.
      expect(found(probed)).toEqual({
        ...switches,
        ...(switches.customColumnSpelling === 'asXml' && { customLookupSpelling: 'REST spells it as the XML does.' }),
        ...(!switches.patchKeepsUnseenSettings && { echoedWidgetKeepsVariant: false }),
      });
      expect(probed).toMatchObject({ ok: true, left: [] });
      expect(probed.findings[0].name).toBe('customColumnSpelling');
      await expectNothingLeft(org);
    },
  );

  test('without the permission it names it, and deploys nothing', async () => {
    const { org, project } = await world(NEITHER);
    expect(new Set(Object.values(found(await project.json(PROBE))))).toEqual(
      new Set([`It takes the permission ${PERMISSION}.`]),
    );
    expect(org.sim.requests.filter(({ path }) => path.includes('/Soap/'))).toEqual([]);
  });

  test('interrupted during a deploy, it deletes the type and its report', async () => {
    const { org, project } = await world();
    const interrupt = new AbortController();
    org.sim.intercept((request) => void (isDeploy(request) && interrupt.abort()));
    const { code, stdout } = await project.run(PROBE, { interrupt });
    expect([code, stdout]).toEqual([1, expect.stringMatching(/\(interrupted\).*customColumnSpelling +object/s)]);
    await expectNothingLeft(org);
  });

  test('does not claim to have cleaned up after a deploy that got no answer', async () => {
    const { org, project } = await world();
    let isFirst = true;
    org.sim.intercept((request) => {
      if (!isFirst || !isDeploy(request)) return undefined;
      isFirst = false;
      return { drop: 'after' };
    });
    expect(await project.json(PROBE)).toMatchObject({ ok: false, left: [{ kind: 'deploy' }] });
    await expectNothingLeft(org);
  });
});
