import { expect, test } from 'vitest';
import { pageAt, readPages } from '../../src/dx/pages.js';
import { APP, dxProject, layoutXml, pageXml } from '../support/dx.js';

const HOME = `${APP}/flexipages/Home.flexipage-meta.xml`;
const LAYOUT = `${APP}/layouts/Account-Account Layout.layout-meta.xml`;

const read = (files, settings = {}) => readPages({ dir: dxProject(files, settings).dir, shown: '.' });
const addresses = (files, settings = {}) => read(files, settings).showings.map(({ address }) => address);
const lineOf = (text, word) => text.slice(0, text.indexOf(word)).split('\n').length;

test('a page and a layout give what they show, and where', () => {
  const page = pageXml({ label: 'Other', reportName: 'Deals' }, { dashboardName: 'Overview' }, { reportName: '' });
  const layout = layoutXml('Sales/Cases', '<contextFilterableField>ACCOUNT_ID</contextFilterableField>');
  expect(read({ [HOME]: page, [LAYOUT]: layout })).toMatchObject({
    diagnostics: [],
    showings: [
      { page: { type: 'page', name: 'Home' }, address: 'report/Deals', file: HOME, line: lineOf(page, 'Deals') },
      { address: 'dashboard/Overview', line: lineOf(page, 'Overview') },
      {
        page: { type: 'layout', name: 'Account-Account Layout' },
        address: 'report/Cases',
        line: lineOf(layout, 'Cases'),
        filter: { column: 'ACCOUNT_ID', line: lineOf(layout, 'ACCOUNT_ID') },
      },
    ],
  });
});

test("the project's own namespace is taken off, and no other", () => {
  const page = pageXml(...['acme__A', '%%%NAMESPACE%%%B', 'other__C'].map((reportName) => ({ reportName })));
  expect(addresses({ [HOME]: page }, { namespace: 'acme' })).toEqual(['report/A', 'report/B', 'report/other__C']);
});

test('a file saved as UTF-16 with CRLF reads the same', () => {
  const page = pageXml({ reportName: 'Deals' });
  const saved = Buffer.from(`\ufeff${page.replaceAll('\n', '\r\n')}`, 'utf16le');
  expect(read({ [HOME]: saved })).toEqual(read({ [HOME]: page }));
});

test('only what a deploy would take is read', () => {
  const page = pageXml({ reportName: 'Deals' });
  const files = { [HOME]: page, 'retrieved/flexipages/Old.flexipage-meta.xml': page, '.forceignore': 'Home.*' };
  expect(addresses(files)).toEqual([]);
});

test('a broken file is named with its line, and the others are read', () => {
  const { showings, diagnostics } = read({ [HOME]: '<FlexiPage>\n<a>\n</FlexiPage>', [LAYOUT]: layoutXml('Cases') });
  expect(diagnostics).toMatchObject([{ severity: 'error', code: 'invalid-xml', file: HOME, line: 3 }]);
  expect(showings).toHaveLength(1);
});

test.each([
  ['src/layouts/Case-Case Layout.layout', 'layout'],
  ['flexipages/Home.flexipage', 'page'],
  ['Home.flexipage-meta.xml', 'page'],
  ['staticresources/site/main.layout', undefined],
])('%s is %s', (path, type) => expect(pageAt(path)?.type).toBe(type));
