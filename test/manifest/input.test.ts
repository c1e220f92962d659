import { rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { sfplan } from '../support/bin.js';
import { checkout, dashboard, folder, report, widget, world } from '../support/world.js';

const FILE = 'analytics/all.yaml';
const FOLDER = 'kind: ReportFolder\nname: Sales\nlabel: Café\n';
const REPORT = `kind: Report
name: Deals
label: Deals
folder: Sales
type: Opportunity
columns: [OPPORTUNITY_NAME, AMOUNT]
groupBy:
  - { column: CLOSE_DATE, by: FiscalQuarter, order: desc }
measures: [sum(AMOUNT), count]
filters:
  - { column: AMOUNT, operator: greaterThan, value: 5000 }
  - { column: AMOUNT, operator: lessThan, value: 9000 }
formulas:
  FORMULA1: { label: Half, formula: AMOUNT:SUM / 2, decimals: 1 }
`;
const CLEAN = `${FOLDER}---\n${REPORT}`;

/** A project that needs no org to be validated. */
const offline = () => checkout({}, {}, undefined, { environments: { prod: {} } });

test('a file as people and their editors save it gives the plan of the clean one', async () => {
  const { project } = await world();
  project.write(FILE, CLEAN);
  const clean = await project.plan();
  expect(clean.summary.create).toBe(2);
  const forms = {
    crlf: CLEAN.replaceAll('\n', '\r\n'),
    bom: `\ufeff${CLEAN}`,
    'utf-16le': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
    'utf-16be': Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16(),
    'empty documents': `---\n# nothing\n---\n${CLEAN}...\n---\n\n---`,
    'anchors and merge keys': CLEAN.replace('- { column: AMOUNT, operator: g', '- &floor { column: AMOUNT, operator: g')
      .replace('{ column: AMOUNT, operator: l', '{ <<: *floor, operator: l')
      .replace('name: Deals\nlabel: Deals', 'name: &name Deals\nlabel: *name'),
    'letter case': CLEAN.replace('ReportFolder', 'reportfolder')
      .replace('FiscalQuarter', 'FISCALQUARTER')
      .replace('desc', 'Desc')
      .replace('greaterThan', 'GreaterThan')
      .replace('sum(AMOUNT), count', 'SUM(AMOUNT), Count'),
    'quoted numbers': CLEAN.replace('5000', '"5000"').replace('decimals: 1', "decimals: '1'"),
  };
  for (const [name, content] of Object.entries(forms)) {
    project.write(FILE, content);
    expect(await project.plan(), name).toEqual(clean);
  }

  rmSync(project.path(FILE));
  project.write('analytics/deep/er/ALL.YML', CLEAN);
  project.configure({}, { manifests: ['.\\analytics\\deep'] });
  expect(await project.plan()).toEqual(clean);
});

test.each([
  ['a tab', REPORT.replace('  - { column: CLOSE', '\t- { column: CLOSE'), /:8:\d+: .*indented with a tab/],
  ['a repeated key', `${REPORT}label: Again\n`, /:15:1: .*label is repeated/],
  ['a missing ---', FOLDER + REPORT, /:4:1: .*line of ---/],
  ['an unknown key', REPORT.replace('columns:', 'colums:'), /:6:1: .*Did you mean columns\?/],
  ['an unset variable', REPORT.replace('5000', '"${floor}"'), /:11:53: .*variable floor is not set for prod/],
  ['a bare variable in braces', REPORT.replace('5000', '${floor}'), /:11:\d+: .*needs quotes: write "\$\{floor\}"/],
  ['a bare colour', `${REPORT}extra:\n  color: #00FF00\n`, /:16:3: .*starts a comment.*"#00FF00"/],
  ['a bare colour in braces', `${REPORT}extra: { color: #00FF00 }\n`, /:15:\d+: .*starts a comment.*"#00FF00"/],
  ['a merge conflict', `<<<<<<< ours\n${REPORT}=======\n`, /:1:1: .*merge conflict/],
  [
    'a tab after a dash',
    REPORT.replace('filters:\n', 'filters:\n  - column: TYPE\n\toperator: equals\n'),
    /:12:1: .*with a tab/,
  ],
  ['lines that end in CR', REPORT.replaceAll('\n', '\r'), /:1:13: .*CR alone/],
  ['a comment that ends in CR', `${REPORT}# Ask first\rprotect: true\n`, /:15:12: .*CR alone/],
  ['a no-break space', REPORT.replace('label: ', 'label:\u00a0'), /:3:7: .*no-break space/],
  ['a Markdown fence', `\`\`\`yaml\n${REPORT}\`\`\`\n`, /:1:1: .*Markdown fence/],
  ['UTF-16 with no mark', Buffer.from(REPORT, 'utf16le'), /:1:1: .*UTF-16 without a byte-order mark/],
  ['another encoding', Buffer.from(FOLDER, 'latin1'), /:3:1: .*Save it as UTF-8/],
  ['a newer version', `version: 2\n${REPORT}`, /:1:10: .*version 2.*Upgrade sfplan/],
  ['a name in full-width letters', REPORT.replace('name: Deals', 'name: Ｄｅａｌｓ'), /:2:7: .*full-width.*Deals/],
  [
    'a $ before a variable',
    REPORT.replace('Opportunity', () => 'CustomEntity$${ns}Gift__c'),
    /:5:7: .*literal \$\{, so the variable ns is not put in/,
  ],
  ['a key that reaches the prototype', `${REPORT}extra: { __proto__: { a: 1 } }\n`, /:15:10: .*plain name/],
])('%s gets its cause and its place', async (_, content, message) => {
  const project = offline();
  project.write(FILE, content);
  const { code, stderr } = await project.run('validate');
  expect([code, stderr]).toEqual([1, expect.stringMatching(message)]);
});

test('every problem comes at once, with nothing sent and no stack trace', async () => {
  const { org, project } = await world();
  const at = { row: 0, column: 0 };
  project.declare(
    folder('A', { parent: 'B' }),
    folder('B', { parent: 'A', shares: [{ group: 'Finance', access: 'view' }] }),
    report('Bad__Name', { label: 'x'.repeat(41) }),
    report('Logic', { filters: [{ column: 'AMOUNT', operator: 'equal', value: 1 }], filterLogic: '1 AND 2' }),
    report('logic'),
    dashboard('Board', [widget('Logic', { at }), widget('Logic', { at })], { extra: { folderId: 'x' } }),
  );
  project.write('analytics/other.yaml', 'kind: Reprot\n');
  const { code, stdout, stderr } = await project.tryApply();
  expect([code, stdout, org.sim.requests]).toEqual([1, '', []]);
  const causes = [
    'form a cycle',
    'Only a root folder',
    'name cannot be "Bad__Name"',
    'has 41 characters',
    'Did you mean equals?',
    'names filter 2',
    'already declared at',
    'overlaps widget 1',
    'extra cannot set folderId',
    'Did you mean Report?',
  ];
  const lines = stderr.trimEnd().split('\n');
  expect(lines).toEqual(causes.map((cause) => expect.stringContaining(cause)));
  for (const line of lines) expect(line).toMatch(/^analytics\/\w+\.yaml:\d+:\d+: error: /);
});

test('validate checks every environment', async () => {
  const project = offline();
  project.configure({}, { environments: { uat: { vars: { floor: 1 } }, prod: {} } });
  project.write(FILE, REPORT.replace('5000', '"${floor}"'));
  expect((await project.run('validate')).stderr).toContain('not set for prod');
  await project.must('validate --env uat');
  expect((await project.run('plan')).stderr).toContain('--env or SFPLAN_ENV: uat or prod');
});

test('variables never come from the process, and $${ is a literal', async () => {
  const { project } = await world();
  project.declare(folder('Sales', { label: '${HOME}' }));
  expect((await project.run('plan', { variables: { HOME: 'home' } })).stderr).toContain('HOME is not set');
  project.declare(folder('Sales', { label: '$${HOME}' }));
  expect((await project.plan()).changes[0].after.label).toBe('${HOME}');
});

test('a project file of a newer version is refused', async () => {
  const project = offline();
  project.write('sfplan.yaml', 'version: 2\nsomethingNew: true\n');
  expect((await project.run('validate')).stderr).toMatch(/version 2.*Upgrade sfplan/);
});

test('a variable that starts with $ gives the name of a custom object’s report type', async () => {
  const project = offline();
  project.configure({}, { environments: { prod: {} }, vars: { ns: '$acme__' } });
  project.declare(report('Gifts', { type: 'CustomEntity${ns}Gift__c', description: 'US$${ns}' }));
  const { diagnostics } = await project.json('validate');
  expect(diagnostics).toMatchObject([{ severity: 'warning', code: 'escaped-variable' }]);
});

test('a document of thousands of entries and over half a megabyte is read', async () => {
  const project = offline();
  const field = (n) =>
    `    - { field: Sample_Field_Number_${n}__c, table: Account.Contacts.Sample_Items__r, checked: false }\n`;
  project.write(FILE, `${REPORT}extra:\n  fields:\n${Array.from({ length: 6000 }, (_, n) => field(n)).join('')}`);
  await project.must('validate');
});

// Placing and explaining every error would take many seconds, and print megabytes.
test.each([
  ['repeated keys', () => REPORT + 'label: a\n'.repeat(25_000), 'label is repeated'],
  ['unknown keys', () => REPORT + Array.from({ length: 25_000 }, (_, n) => `k${n}: 1\n`).join(''), 'Unknown key k0'],
  ['escaped quotes', () => `${REPORT}description: "${'\\"'.repeat(125_000)}`, 'never closed'],
  ['wrong documents', () => '---\na\n'.repeat(49_000), 'The rest of this file was not checked'],
  ['repeated names', () => `---\n${FOLDER}`.repeat(2000), 'already declared'],
])('a flood of %s is refused with its first errors', async (_, content, message) => {
  const project = offline();
  project.write(FILE, content());
  const { code, stderr } = await project.run('validate');
  expect([code, stderr]).toEqual([1, expect.stringContaining(message)]);
  expect(stderr.split('\n').length).toBeLessThan(110);
});

describe('past a limit, the command refuses within a small heap', () => {
  const level = (n) => `  a${n}: &a${n} [${Array(10).fill(n ? `*a${n - 1}` : 'x')}]\n`;
  test.each([
    ['file size', () => '# padding\n'.repeat(2_000_000), 'limit of 16 MB'],
    ['document size', () => `${REPORT}extra: { a: [${'1,'.repeat(4_000_000)}] }`, 'limit of 2 MB'],
    ['tokens', () => `${REPORT}extra: { a: [${'1,'.repeat(900_000)}] }`, 'more than 300000 words'],
    ['brackets', () => `${REPORT}extra: ${'['.repeat(100_000)}`, '64 levels'],
    ['dashes', () => `${'- '.repeat(100_000)}x`, '64 levels'],
    ['indentation', () => Array.from({ length: 600 }, (_, n) => `${' '.repeat(n)}a:`).join('\n'), '64 levels'],
    ['aliases', () => `${REPORT}extra:\n${Array.from({ length: 12 }, (_, n) => level(n)).join('')}`, '100000 values'],
    ['documents', () => '---\na\n'.repeat(2_000_000), '50000 documents'],
    ['lines', () => `a: 1${'\n'.repeat(16_000_000)}`, 'limit of 2 MB'],
  ])('%s', async (_, content, message) => {
    const project = offline();
    project.write(FILE, content());
    const { code, stderr } = await sfplan('validate', project.dir, {}, ['--max-old-space-size=200']);
    expect([code, stderr.slice(0, 500)]).toEqual([1, expect.stringContaining(message)]);
  });
});
