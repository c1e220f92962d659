import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { unzip } from '../../src/salesforce/zip.js';

test('an entry that fails its checksum is refused, unless it is not wanted', () => {
  const files = { 'a/package.xml': Buffer.from('<p/>'), 'a/Deals.report': Buffer.from('<value>100</value>') };
  const zipped = Buffer.from(zipSync(files, { level: 0 }));
  const isReport = (name) => name === 'deals.report';
  expect(Buffer.from(unzip(zipped, isReport).get('deals.report')).toString()).toBe('<value>100</value>');
  zipped.write('900', zipped.indexOf('100'));
  expect(() => unzip(zipped, isReport)).toThrow('deals.report fails its checksum');
  expect([...unzip(zipped, (name) => !isReport(name)).keys()]).toEqual(['package.xml']);
});
