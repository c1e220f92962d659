import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import markdownIt from 'markdown-it';
import { describe, expect, test } from 'vitest';
import { renderMarkdown } from '../../src/render/markdown.js';
import { basics, changing, everything, matrix, without } from '../support/shapes.js';
import { dashboard, folder, ROOT, report, widget, world } from '../support/world.js';

const markdown = markdownIt({ html: true, linkify: true });

/** The tags that a Markdown text gives, and its words outside code. */
function rendered(text) {
  const html = markdown.render(text);
  return {
    html,
    tags: [...new Set([...html.matchAll(/<(\w+)/g)].map(([, tag]) => tag))].sort(),
    prose: html.replace(/<code[^>]*>.*?<\/code>/gs, ''),
  };
}

// A drift's time is the only thing in a plan that follows the clock, and the digest follows that.
const steady = (text) => text.replace(/\d{4}-\d\d-\d\dT[\d:]+Z/g, 'TIME').replace(/\b[0-9a-f]{64}\b/g, 'DIGEST');

describe('golden plans', () => {
  async function expectGolden(project, name, formats) {
    for (const format of formats) {
      const { stdout } = await project.must(`plan --format ${format}`);
      const ending = { text: 'txt', markdown: 'md', json: 'json' }[format];
      await expect(steady(stdout)).toMatchFileSnapshot(`../golden/${name}.${ending}`);
    }
  }

  test('of every shape, in an empty org', async () => {
    const { project } = await world();
    project.declare(everything());
    await expectGolden(project, 'create', ['text']);
  });

  test('of changes to access, a delete, drift and edits', async () => {
    const { org, project } = await world();
    const formula = (text) => ({
      FORMULA1: { label: 'Mean', formula: `IF(RowCount > 0, ${text} / RowCount, 0) * 100 / 100` },
    });
    const board = (row, runAs) =>
      dashboard('Overview', [widget('Pipeline', { header: 'By stage', at: { row, column: 0 } })], { runAs });
    const first = [
      ...without(basics(), 'Overview'),
      board(0, 'lead@example.com'),
      { ...matrix(), formulas: formula('AMOUNT:SUM') },
      report('Old'),
      folder('Finance', { shares: [{ group: 'Finance', access: 'view' }] }),
    ];
    project.declare(first);
    await project.apply();
    org.editReport('Won', { description: 'Edited by hand' });
    const changes = {
      Sales: { shares: [{ group: 'Sales_Ops', access: 'view' }] },
      Pipeline: {
        folder: 'Finance',
        filters: [
          { column: 'AMOUNT', operator: 'greaterThan', value: 10000 },
          { column: 'TYPE', operator: 'equals', value: ['New Business', 'Renewal'] },
        ],
      },
      Matrix: { formulas: formula('EXP_AMOUNT:SUM') },
      Overview: board(4, 'viewer'),
      Daily: { recipients: [{ user: 'analyst@example.com' }] },
    };
    project.declare(
      Object.entries(changes).reduce((all, [name, keys]) => changing(all, name, keys), without(first, 'Old')),
    );
    await expectGolden(project, 'change', ['text', 'markdown', 'json']);

    const schema = JSON.parse(readFileSync(join(ROOT, 'schemas/plan.schema.json'), 'utf8'));
    const ajv = new Ajv({ allowUnionTypes: true });
    expect(ajv.validate(schema, await project.plan()), ajv.errorsText()).toBe(true);
  });
});

test('a plan of 1,500 changes stays valid Markdown within any limit, and says what it cut', async () => {
  const { project } = await world();
  const shares = [{ group: 'Finance', access: 'view' }];
  project.declare(
    folder('Sales', { shares }),
    Array.from({ length: 1498 }, (_, i) => report(`R${i}`, { description: '```' })),
  );
  const plan = await project.plan();
  expect(plan.changes).toHaveLength(1500);
  expect((await project.must('plan --format markdown')).stdout).toBe(renderMarkdown(plan, 65_536));
  expect((await project.must('plan --format markdown --max-length 2000')).stdout).toBe(renderMarkdown(plan, 2000));
  for (const limit of [1000, 2000, 7777, 65_536]) {
    const text = renderMarkdown(plan, limit);
    const { html } = rendered(`${text}\n# End`);
    const shown = html.match(/<details>/g)?.length ?? 0;
    expect(text.length).toBeLessThanOrEqual(limit);
    expect(html.match(/<\/details>/g)?.length ?? 0).toBe(shown);
    expect(html).toMatch(/Access changes.*<h1>End<\/h1>\n$/s);
    expect(text).toContain(`${1500 - shown} resource diffs`);
  }
});

describe('text from a manifest or an org stays text', () => {
  const HOSTILE = [
    '<img src=x onerror=alert(1)> </details>',
    '@everyone #12 [a](https://example.com)',
    '```\n# Title\n![i](x) **b** | a |',
    '`<b>` www.example.com a@example.com',
    '\u001b[2J\u009b31m\u202e\rgone',
    'x\n::set-output name=a::b\n##[error]c',
    '##vso[task.complete] ::error::d',
  ];

  test.each(HOSTILE)('%j', async (text) => {
    const { org, project } = await world();
    const filters = [{ column: 'NEXT_STEP', operator: 'equals', value: text }];
    project.declare(folder('Sales'), report('Kept'), report('Gone', { label: text }));
    await project.apply();
    org.editReport('Kept', { description: text });
    project.declare(folder('Sales'), report('Kept', { filters }), report('New', { description: text }));

    const outputs = [];
    for (const args of [
      'plan',
      'plan --format json',
      'plan --format markdown',
      'drift',
      'list',
      'apply --auto-approve',
      'pull',
    ])
      outputs.push((await project.run(args)).all);
    project.declare(report('Wrong', { [text]: 1, format: text }));
    for (const args of ['validate', 'plan --format markdown']) outputs.push((await project.run(args)).stdout);
    outputs.push((await project.run('validate')).stderr);

    for (const output of outputs)
      expect(output.replaceAll('\n', ' \n')).not.toMatch(/[^\P{Cc}\n]|\u202e|^\s*::|##\w*\[/mu);
    expect(JSON.parse(outputs[1]).drift[0].fields[0].after).toBe(text);
    for (const { tags, prose } of [outputs[2], outputs[8]].map(rendered)) {
      expect(['code', 'details', 'h2', 'h3', 'li', 'p', 'pre', 'strong', 'summary', 'ul']).toEqual(
        expect.arrayContaining(tags),
      );
      expect(prose).not.toMatch(/@\w|#\d/);
    }
  });
});

test('colour is for a terminal alone, and NO_COLOR turns it off', async () => {
  const { project } = await world();
  project.declare(folder('Sales'));
  const isColoured = async (options) => (await project.must('plan', options)).stdout.includes('\u001b[');
  expect(await isColoured({ isTerminal: true })).toBe(true);
  expect(await isColoured({ isTerminal: true, variables: { NO_COLOR: '1' } })).toBe(false);
  expect(await isColoured({})).toBe(false);
});
