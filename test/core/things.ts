// A made-up kind, so that the pure rules are tested without any real one.
import { directory as newDirectory } from '../../src/core/directory.js';

export const ME = { id: '005000000000001', username: 'me@example.com' };
export const OTHER = '005000000000002';
export const FOLDER = '00l000000000001';

export const kind = {
  name: 'report',
  folderKind: 'report-folder',
  shape: { identifying: { column: 4 } },
  stamped: true,
  renamable: true,
  accessKeys: ['folder', 'runAs'],
  mapRefs: (spec, rename) => ({ ...spec, folder: rename('report-folder', spec.folder) }),
  place: ({ folder, label }) => ({ holder: { type: 'report-folder', name: folder }, label }),
};

export const id = (n) => `00O${String(n).padStart(12, '0')}`;
export const row = (n, name, label = name, more = {}) => ({
  id: id(n),
  name,
  label,
  holderId: FOLDER,
  modifiedBy: ME.id,
  ...more,
});
export const resource = (name, more = {}, label = name) => ({
  address: `report/${name}`,
  spec: { folder: 'F', label },
  ...more,
});
export const entry = (name, n, more = {}) => ({ state: 'written', address: `report/${name}`, id: id(n), ...more });
export const byKey = (items) => new Map(items.map((item) => [item.address.toLowerCase(), item]));

/** An org with the folder F and these rows. */
export function directoryOf(rows) {
  const directory = newDirectory('00D000000000001', { named: () => undefined, withId: () => undefined });
  directory.add('report-folder', [{ id: FOLDER, name: 'F', label: 'F' }]);
  directory.add('report', rows);
  return directory;
}

/** `update report/A`, with specs. */
export function change(text, before = undefined, after = undefined) {
  const [action, address] = text.split(' ');
  return { action, address, fields: [], before, after };
}

export const share = (folder, recipient, from, to) =>
  change(
    `${!from ? 'create' : to ? 'update' : 'delete'} share/report-folder/${folder}/${recipient}`,
    from && { access: from },
    to && { access: to },
  );
