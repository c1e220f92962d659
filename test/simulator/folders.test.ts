import { expect, test } from 'vitest';
import { ANALYST, type Body, errorOf, LEAD, openOrg, REPORTS, succeeded } from './org.js';

test("a non-admin's folder name is refused and derived from the label", async () => {
  const org = await openOrg();
  const folder = { label: '2026 plans!', type: 'report' };
  expect(errorOf(org.api('POST', '/folders', { ...folder, name: 'Plans' }, ANALYST))).toBe('400 102');
  expect([org.post('/folders', folder, ANALYST).name, org.post('/folders', folder, ANALYST).name]).toEqual([
    'X2026_plans',
    'X2026_plans1',
  ]);
  expect(org.api('POST', '/folders', folder, LEAD).status).toBe(403);
});

test('a name is unique within its type, and a subfolder can be neither moved nor shared', async () => {
  const org = await openOrg();
  const root = org.folder('Sales');
  org.folder('Sales', 'dashboard');
  expect(errorOf(org.api('POST', '/folders', { label: 'S', name: 'SALES', type: 'report' }))).toBe(
    '400 DUPLICATE_DEVELOPER_NAME',
  );
  const child = org.folder('Child', 'report', { parentId: root.id });
  expect(org.get(`/folders/${root.id}/children`).folders).toMatchObject([{ id: child.id, parentId: root.id }]);
  expect(org.api('PATCH', `/folders/${child.id}`, { parentId: org.folder('Other').id }).status).toBe(400);
  expect(org.api('PUT', `/folders/${child.id}/shares`, { shares: [] }).status).toBe(400);
  expect(org.api('PATCH', `/folders/${child.id}`, { label: 'Kid' }).body).toMatchObject({
    label: 'Kid',
    name: 'Child',
    depth: 1,
  });
});

test('a folder goes only once its contents have left the recycle bin', async () => {
  const org = await openOrg();
  const { id } = org.folder('Sales');
  const report = org.report({ folderId: id });
  const remove = () => org.api('DELETE', `/folders/${id}`);
  expect(remove().body[0].message).toMatch(/not empty/);
  org.api('DELETE', `${REPORTS}/${report.id}`);
  expect(remove().body[0].message).toMatch(/Recycle Bin/);
  org.sim.emptyRecycleBin();
  expect(remove().status).toBe(204);
});

test('every share type has a recipient and reads back', async () => {
  const org = await openOrg();
  const { id, supportedShareTypes } = org.folder('Sales');
  const shares = supportedShareTypes.map((shareType: string) => {
    const [{ shareWithId }] = org.get(`/folders/${id}/share-recipients?shareType=${shareType}&limit=1`).shareRecipients;
    return { accessType: 'view', shareType, shareWithId };
  });
  succeeded(org.api('PUT', `/folders/${id}/shares`, { shares }));
  const saved = org.get(`/folders/${id}/shares`).shares;
  expect(
    saved.map(({ accessType, shareType, sharedWithId }: Body) => ({
      accessType,
      shareType,
      shareWithId: sharedWithId,
    })),
  ).toEqual(shares);
  expect(errorOf(org.api('POST', `/folders/${id}/shares`, { shares: [{ ...shares[0], shareType: 'group' }] }))).toBe(
    '400 INVALID_ID_FIELD',
  );
});

test("a root folder's share decides who sees and edits what is below it", async () => {
  const org = await openOrg();
  const { id } = org.folder('Sales');
  const report = org.report({ folderId: org.folder('Child', 'report', { parentId: id }).id });
  const edit = () =>
    org.api('PATCH', `${REPORTS}/${report.id}`, { reportMetadata: { name: 'Edited' } }, ANALYST).status;
  expect([org.soql('SELECT Id FROM Report', ANALYST).length, edit()]).toEqual([0, 404]);

  const shareWithId = org.idOf('UserRole', "DeveloperName = 'VP_Sales'");
  const { shares } = org.post(`/folders/${id}/shares`, {
    shares: [{ accessType: 'view', shareType: 'roleandsubordinatesinternal', shareWithId }],
  });
  expect([org.soql('SELECT Id FROM Report', ANALYST).length, edit()]).toEqual([1, 403]);
  expect(org.soql('SELECT Id FROM Report', 'partner@example.com')).toEqual([]);
  org.api('PATCH', `/folders/${id}/shares/${shares[1].shareId}`, { accessType: 'edit' });
  expect(edit()).toBe(200);
  org.api('DELETE', `/folders/${id}/shares/${shares[1].shareId}`);
  expect(edit()).toBe(404);
});
