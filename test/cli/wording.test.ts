// How what only the Metadata API carries reads in a plan.
import { expect, test } from 'vitest';
import { changeLines, plainLine } from '../../src/render/lines.js';

const said = (address, action, fields, after = undefined) =>
  changeLines({ address, action, fields, after }).map(plainLine);
const created = (address, spec) =>
  said(
    address,
    'create',
    Object.entries(spec).map(([path, after]) => ({ path, after })),
    spec,
  );

test('a new report type names its joins and sections, and cuts a long list of columns short', () => {
  const many = Array.from({ length: 3000 }, (_, i) => ({ field: `F${i}` }));
  const sections = [
    {
      label: 'Accounts',
      table: 'Account',
      columns: [
        { field: 'Name', default: true },
        { field: 'Owner.Email', label: 'Mail' },
      ],
    },
    { label: 'Cases', table: 'Account.Cases', columns: many },
  ];
  expect(
    created('report-type/T', { sections, joins: [{ relationship: 'Cases', optional: true }], object: 'Account' }),
  ).toEqual([
    '+ object: Account',
    '+ join: with or without Cases',
    '+ section: Accounts of Account with 2 columns: Name (default) and Owner.Email as Mail',
    expect.stringMatching(/^\+ section: Cases of Account.Cases with 3000 columns: F0, .* F19 and 2980 more$/),
  ]);
});

test.each([
  [
    'report-type/T',
    { sections: [{ label: 'Cases', columns: [{ field: 'Status' }] }] },
    { path: 'sections[0].columns[0]', after: { field: 'Status' } },
    '+ section Cases column: Status',
  ],
  [
    'report/R',
    { blocks: [{ label: 'Won', filters: [{ column: 'WON', value: 'false' }] }] },
    { path: 'blocks[0].filters[0].value', before: 'true', after: 'false' },
    '~ block Won filter: WON = true -> WON = false',
  ],
  [
    'report/R',
    { blocks: [{ label: 'Won' }] },
    { path: 'blocks[0].columns', before: ['A', 'B'], after: ['B'] },
    '- block Won column: A',
  ],
  [
    'report/R',
    {},
    { path: 'highlights[0]', after: { measure: 'count', ranges: [{ upTo: 5, color: '#C23934' }, {}] } },
    '+ highlight: count: #C23934 up to 5; no colour above',
  ],
  [
    'dashboard/D',
    { widgets: [{ type: 'text', text: [{ insert: 'Net\nfigures' }] }] },
    { path: 'widgets[0].footer', after: 'Sample' },
    '+ widget "Net figures" footer: Sample',
  ],
])('a change inside %s names the part that it is in (%#)', (address, after, field, line) =>
  expect(said(address, 'update', [field], after)).toEqual([line]),
);
