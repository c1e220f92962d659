import { expect, test } from 'vitest';
import { basics } from '../../support/shapes.js';
import { world } from '../../support/world.js';

test('drift names a report that cannot be read, lists the rest, and exits 1', async () => {
  const { org, project } = await world();
  project.declare(basics());
  await project.apply();
  const respond = { status: 403, body: [{ errorCode: 'FORBIDDEN', message: 'The report definition is obsolete.' }] };
  const broken = `${org.idOf('Report', 'Won')}/describe`;
  org.sim.intercept(({ path }) => (path.includes(broken) ? { respond } : undefined));
  expect(await project.run('drift --refresh')).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/report\/Won.*No drift in what could be read\./s),
  });
  org.editReport('Pipeline', { description: 'By hand' });
  expect(await project.run('drift --refresh')).toMatchObject({ code: 1, stdout: expect.stringContaining('By hand') });
});
