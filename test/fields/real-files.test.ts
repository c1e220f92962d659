// The resolver over the XML of real projects.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { matchField, rename, resolve } from '../../src/fields/index.js';
import { columnsIn } from '../../src/kinds/columns.js';
import { reportXml } from '../../src/kinds/report/xml/index.js';
import { parseXml } from '../../src/xml/read.js';
import { dxProjects } from '../support/metadata.js';

test.skipIf(dxProjects.length === 0)('each custom field that is certain is found, renamed and renamed back', () => {
  const places = dxProjects.flatMap((dir) =>
    readdirSync(dir, { recursive: true })
      .filter((file) => /\.report(-meta\.xml)?$/.test(file))
      .flatMap((file) =>
        columnsIn('report', reportXml.decode(parseXml(readFileSync(join(dir, file)), file), { file })),
      ),
  );
  const custom = places.filter(({ column }) => column.endsWith('__c'));
  const wrong = custom.filter(({ column, object }) => {
    const { field, certain } = resolve(column, {}, object);
    if (!certain) return matchField(`Any__c.${field.name}`, column, {}, object) !== 'possible';
    const renamed = rename(column, field, 'Fresh__c', {}, object);
    return (
      matchField(`${field.object}.${field.name}`, column, {}, object) !== 'exact' ||
      !renamed.endsWith('Fresh__c') ||
      rename(renamed, { ...field, name: 'Fresh__c' }, field.name, {}, object) !== column
    );
  });
  expect(custom.length).toBeGreaterThan(100);
  expect(wrong).toEqual([]);
});
