// Text that means something only in the org that it came from.
import { expect, test } from 'vitest';
import { checkout, folder, org, report } from '../support/world.js';

test.each([
  ['lead@example.com.uat', 'a username'],
  ['lead@example.com.invalid', 'a sandbox email address'],
  ['https://sample--uat.sandbox.my.salesforce.com/home', 'the address'],
  ['orders@example.org', undefined],
])('importing a filter on %s warns of %s', async (value, what) => {
  const uat = await org({ usernameSuffix: '.uat' });
  const as = { user: 'ci@example.com.uat' };
  const author = checkout({ uat });
  author.declare(folder('Sales'), report('X', { filters: [{ column: 'NEXT_STEP', operator: 'equals', value }] }));
  await author.apply('', as);
  await author.must('forget report/X report-folder/Sales --auto-approve', as);
  const { all } = await checkout({ uat }).must('import --all', as);
  expect(/filters\[0\]\.value holds \S+, (.*) of one org/.exec(all)?.[1]).toBe(what);
});
