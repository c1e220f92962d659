import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, onTestFinished, test } from 'vitest';
import { diff } from '../../src/core/diff.js';
import { makePlan } from '../../src/engine/plan/make-plan.js';
import { kindOf } from '../../src/kinds/index.js';
import { renderHtml } from '../../src/render/html/index.js';
import { hasChromium, useBrowser } from '../support/browser.js';
import { dashboard, dashboardFolder, folder, report, scratch, widget, world } from '../support/world.js';

const PHONE = { viewport: { width: 360, height: 740 } };

const planOf = (parts) => makePlan({ project: 'revenue', environment: 'prod', orgId: '00D000000000001' }, parts);
const shapeOf = (address) => kindOf(address.startsWith('dashboard/') ? address : 'report/Any').shape;
const update = (address, before, after) => ({
  address,
  action: 'update',
  fields: diff(before, after, shapeOf(address)),
  before,
  after,
});
const placed = (header, [row, column, width, height], more = {}) =>
  widget('Pipeline', { header, at: { row, column, width, height }, ...more });

/** A plan with something in every section, and `text` wherever a manifest or an org can put some. */
function fullPlan(text) {
  const board = (header) => ({ label: text, widgets: [placed(header, [0, 0, 2, 4], { type: text, report: text })] });
  const totals = (value) => ({ rows: value, totals: [{ measure: text, label: text, value, text }] });
  const diagnostic = { code: text, message: text, file: text, line: 1, related: [{ message: text }] };
  return {
    ...planOf({
      changes: [
        update(`dashboard/${text}`, board('Before'), board(text)),
        update(`${text}/x`, { description: `${text} one`.repeat(9) }, { description: `${text} two`.repeat(9) }),
        { address: `report/${text}`, action: 'delete', fields: [], before: { label: text } },
      ],
      access: [{ address: text, topic: 'folder', effect: 'gain', message: text }],
      drift: [{ address: text, reason: 'edited', by: text, at: text, fields: [{ path: text, after: text }] }],
      adoptions: [text],
      diagnostics: ['error', 'warning'].map((severity) => ({ severity, ...diagnostic })),
    }),
    previews: [{ address: text, before: totals(10), after: totals(15), skipped: text }],
    project: text,
    orgId: text,
    digest: text,
  };
}

/** The page for a change to a project that was applied to the simulator. */
async function changedProject() {
  const { project } = await world();
  const folders = (shares) => [folder('Sales'), dashboardFolder('Boards', { shares })];
  const same = placed('Same', [0, 0, 4, 8]);
  const [grown, edited] = [
    (height) => placed('Grown', [16, 0, 6, height]),
    (title) => placed('Edited', [0, 4, 4, 8], { title }),
  ];
  const gone = placed('Gone', [0, 8, 4, 8], { report: 'Won', type: 'metric', measures: ['count'], groupBy: undefined });
  project.declare(
    folders([]),
    ['Pipeline', 'Won', 'Old'].map((name) => report(name)),
    dashboard('Overview', [same, edited('One'), gone, placed('Shifted', [8, 0, 4, 8]), grown(4)]),
  );
  await project.apply();
  project.declare(
    folders([{ group: 'Finance', access: 'view' }]),
    [report('Pipeline', { description: 'For the quarterly review' }), report('Won'), report('Fresh')],
    dashboard('Overview', [
      placed('New', [8, 0, 12, 8], { report: 'Fresh', type: 'donut' }),
      same,
      edited('Two'),
      placed('Shifted', [0, 8, 4, 8]),
      grown(8),
    ]),
  );
  return { project, source: (await project.must('plan --format html --out saved.plan')).stdout };
}

test('the same plan gives the same bytes, fresh or saved', async () => {
  const { project, source } = await changedProject();
  expect((await project.must('plan --format html')).stdout).toBe(source);
  expect((await project.must('show saved.plan --format html')).stdout).toBe(source);
  expect(source).toContain(JSON.parse(project.read('saved.plan')).digest);
});

test('long text is compared word by word, unless it was rewritten', () => {
  const before = 'What could still close this fiscal year, by stage and by owner';
  const removed = (description) =>
    renderHtml(planOf({ changes: [update('report/A', { description: before }, { description })] })).match(
      /(?<=<del>).*?(?=<)/g,
    );
  expect(removed(before.replace('year', 'quarter'))).toEqual(['year']);
  expect(removed('Open deals for the Monday call')).toEqual([expect.stringContaining(before)]);
});

describe.skipIf(!hasChromium)('in Chromium', () => {
  const newTab = useBrowser();

  async function open(source, options = {}) {
    const file = join(scratch(), 'plan.html');
    writeFileSync(file, source);
    const page = await newTab(options);
    onTestFinished(() => page.close());
    const [requests, complaints] = [[], []];
    await page.route(/^(?!file:)/, (route) => route.abort());
    page.on('request', (request) => requests.push(request.url()));
    // Whatever the policy blocks is reported on the console.
    page.on('console', (message) => complaints.push(message.text()));
    page.on('pageerror', (thrown) => complaints.push(thrown.message));
    await page.goto(pathToFileURL(file).href);
    return { page, complaints, otherRequests: () => requests.slice(1) };
  }

  const marksOn = (page, side) =>
    page
      .locator('figure', { hasText: side })
      .locator('.widget')
      .evaluateAll((nodes) =>
        Object.fromEntries(
          nodes.map((node) => [
            node.querySelector('strong').textContent,
            node.querySelector('.marks')?.textContent ?? '',
          ]),
        ),
      );
  const boxOf = (page, side, name) =>
    page.locator('figure', { hasText: side }).locator('.widget', { hasText: name }).boundingBox();
  const listed = (page) => page.locator('.change:visible > summary code').allTextContents();
  const overflow = (page) => page.evaluate(() => document.documentElement.scrollWidth - window.innerWidth);

  test('asks for nothing, and its policy allows only its own script and styles', async () => {
    const { page, complaints, otherRequests } = await open((await changedProject()).source);
    expect(await page.locator('#filters').isVisible()).toBe(true);
    expect([otherRequests(), complaints]).toEqual([[], []]);
    expect(await page.locator('meta[http-equiv]').getAttribute('content')).toMatch(
      /^default-src 'none'; style-src 'sha256-[^']+'; script-src 'sha256-[^']+'; base-uri 'none'; form-action 'none'$/,
    );
    await page.evaluate(() =>
      document.body.append(Object.assign(document.createElement('script'), { text: 'window.ran = 1' })),
    );
    expect(await page.evaluate(() => window.ran)).toBeUndefined();
  });

  test('puts the sections in the order of their weight, and leaves out the empty ones', async () => {
    const { page } = await open(renderHtml(fullPlan('text')));
    expect(await page.locator('section').evaluateAll((nodes) => nodes.map(({ id }) => id))).toEqual([
      'errors',
      'access',
      'deletes',
      'drift',
      'previews',
      'warnings',
      'changes',
      'adoptions',
    ]);
    expect(await page.locator('tbody tr').first().locator('> *').allTextContents()).toEqual([
      'Rows',
      '10',
      '15',
      '+50%',
    ]);

    const empty = await open(renderHtml(planOf({})));
    expect(await empty.page.locator('.verdict').textContent()).toBe('No changes.');
    expect([await empty.page.locator('section').count(), empty.complaints]).toEqual([0, []]);
  });

  test('marks each widget in words, and draws it where it is', async () => {
    const { page } = await open((await changedProject()).source);
    const kept = { Same: '', Edited: '~ Changed', Shifted: '→ Moved', Grown: '→ Resized' };
    expect(await marksOn(page, 'Before')).toEqual({ ...kept, Gone: '− Removed' });
    expect(await marksOn(page, 'After')).toEqual({ ...kept, New: '+ Added' });
    const [same, shifted, added] = await Promise.all(
      ['Same', 'Shifted', 'New'].map((name) => boxOf(page, 'After', name)),
    );
    expect(shifted.y).toBe(same.y);
    expect(shifted.x).toBeGreaterThan(same.x + 2 * same.width);
    expect(added.y).toBeGreaterThan(same.y + same.height);
    expect(added.width).toBeGreaterThan(3 * same.width);
    expect(await page.locator('#access').textContent()).toContain('Group Finance gains view access');
  });

  test('draws a Classic layout as columns', async () => {
    const classic = (...widgets) => ({ layout: { classic: true }, widgets });
    const [first, second] = [placed('First', [0, 0]), placed('Second', [1, 0])];
    const change = update('dashboard/Old', classic(first, second), classic(first, placed('Second', [0, 2])));
    const { page } = await open(renderHtml(planOf({ changes: [change] })));
    const [above, below] = [await boxOf(page, 'Before', 'First'), await boxOf(page, 'Before', 'Second')];
    expect([below.x, below.y > above.y + above.height]).toEqual([above.x, true]);
    const [left, right] = [await boxOf(page, 'After', 'First'), await boxOf(page, 'After', 'Second')];
    expect([right.y, right.x > left.x + 2 * left.width]).toEqual([left.y, true]);
  });

  test('draws a new dashboard and a deleted one', async () => {
    const spec = { widgets: [placed('Only', [0, 0, 6, 8])] };
    const changes = [
      { address: 'dashboard/New', action: 'create', fields: diff({}, spec, shapeOf('dashboard/Any')), after: spec },
      { address: 'dashboard/Old', action: 'delete', fields: [], before: spec },
    ];
    const { page } = await open(renderHtml(planOf({ changes })));
    expect(await page.locator('.empty, .marks').allTextContents()).toEqual([
      'Not in the org yet',
      '+ Added',
      '− Removed',
      'Deleted',
    ]);
  });

  test('filters by text, action and kind together', async () => {
    const { page } = await open((await changedProject()).source);
    expect(await listed(page)).toHaveLength(5);
    await page.getByLabel('Filter by kind').selectOption('report');
    expect((await listed(page)).sort()).toEqual(['report/Fresh', 'report/Old', 'report/Pipeline']);
    await page.getByRole('searchbox').fill('REVIEW quarterly');
    expect(await listed(page)).toEqual(['report/Pipeline']);
    await page.getByLabel('Filter by action').selectOption('delete');
    expect(await page.locator('output').textContent()).toBe('No change matches');
    await page.getByRole('searchbox').fill('');
    expect(await listed(page)).toEqual(['report/Old']);
    expect(await page.locator('output').textContent()).toBe('Showing 1 of 5');
  });

  test('shows every change when scripts are off', async () => {
    const { page } = await open(renderHtml(fullPlan('text')), { javaScriptEnabled: false });
    expect([(await listed(page)).length, await page.locator('#filters').isVisible()]).toEqual([3, false]);
  });

  test.each(['light', 'dark'])('can be read in %s', async (colorScheme) => {
    const { page } = await open((await changedProject()).source, { colorScheme });
    const { pageLight, leastContrast } = await page.evaluate(() => {
      function luminance(colour) {
        const [r, g, b] = colour.match(/\d+/g).map((n) => ((n / 255 + 0.055) / 1.055) ** 2.4);
        return 0.2126 * r + 0.7152 * g + 0.0722 * b;
      }
      function behind(node) {
        const colour = getComputedStyle(node).backgroundColor;
        return colour === 'rgba(0, 0, 0, 0)' ? behind(node.parentElement) : luminance(colour);
      }
      const ratios = [...document.querySelectorAll('h1, p, b, div, span, strong, small, code, ins, del')].map(
        (node) => {
          const both = [luminance(getComputedStyle(node).color) + 0.05, behind(node) + 0.05];
          return Math.max(...both) / Math.min(...both);
        },
      );
      return { pageLight: behind(document.body), leastContrast: Math.min(...ratios) };
    });
    expect(pageLight > 0.5).toBe(colorScheme === 'light');
    expect(leastContrast).toBeGreaterThan(4.5);
  });

  test('fits a phone, even with very long words', async () => {
    const { page } = await open((await changedProject()).source, PHONE);
    expect(await overflow(page)).toBe(0);
    expect((await boxOf(page, 'After', 'Same')).y).toBeGreaterThan((await boxOf(page, 'Before', 'Grown')).y);
    expect(await overflow((await open(renderHtml(fullPlan('W'.repeat(200))), PHONE)).page)).toBe(0);
  });

  test('keeps text as text', async () => {
    const text = `"' data-in="1"><img src=x onerror="window.ran=1"><script>window.ran=1</script></style></title>&lt;<!--`;
    const { page, complaints, otherRequests } = await open(renderHtml(fullPlan(text)));
    const counts = ['img', '[data-in]', 'script', 'style'].map((selector) => page.locator(selector).count());
    expect(await Promise.all(counts)).toEqual([0, 0, 1, 1]);
    expect(await page.title()).toBe(`Plan for ${text} in prod`);
    expect(await page.locator('.widget strong').last().textContent()).toBe(text);
    for (const section of await page.locator('section').allTextContents()) expect(section).toContain(text);
    expect([otherRequests(), complaints]).toEqual([[], []]);
    expect(renderHtml(fullPlan('a\u202eb\u001b[2J'))).not.toMatch(/\u202e|\p{Cc}\[2J/u);
  });

  test('takes no place or size in a saved plan on trust', async () => {
    const odd = ['1}body{display:none}</style><img src=x>', -5, 1e300, 2.5, null, [3], { n: 1 }];
    const after = (columns) => ({
      layout: { columns },
      widgets: [...odd.map((value, i) => placed(`Odd ${i}`, [value, value, value, value])), { at: 'nowhere' }],
    });
    const changes = odd.map((columns, i) => update(`dashboard/D${i}`, { widgets: 'none', layout: 7 }, after(columns)));
    const { page, complaints } = await open(renderHtml(planOf({ changes })));
    const rules = (await page.locator('style').textContent()).match(/^\.(columns|left|right|top|bottom)-.*/gm);
    for (const rule of rules) expect(rule).toMatch(/^\.\w+-\d\d?\{[a-z-]+:(\d\d?|repeat\(\d\d?,minmax\(0,1fr\)\))\}$/);
    expect([await page.locator('.widget').count(), await page.locator('img').count()]).toEqual([56, 0]);
    expect([await overflow(page), complaints]).toEqual([0, []]);
  });

  test('holds 1,500 changes, folded and searchable', async () => {
    const board = (row) => ({ widgets: [0, 4, 8].map((column) => placed(`At ${column}`, [row, column, 4, 8])) });
    const changes = Array.from({ length: 1500 }, (_, i) =>
      i % 5 === 0
        ? update(`dashboard/D${i}`, board(0), board(2))
        : update(`report/R${i}`, { label: 'Old' }, { label: `Label ${i}!` }),
    );
    const access = changes.map(({ address }) => ({ address, topic: 'folder', effect: 'gain', message: address }));
    const source = renderHtml(planOf({ changes, access }));
    expect(source.length).toBeLessThan(2_500_000);
    const { page } = await open(source);
    expect([await page.locator('.change').count(), await page.locator('.change[open]').count()]).toEqual([1500, 20]);
    expect(await page.locator('#access summary').textContent()).toBe('1488 more');
    expect(await page.locator('#access li').count()).toBe(1500);
    await page.locator('#text').fill('1499!');
    await page.locator('#fold').click();
    expect(await listed(page)).toEqual(['report/R1499']);
    expect(await page.locator('.change:visible ins').isVisible()).toBe(true);
  });
});
