import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, onTestFinished, test } from 'vitest';
import { makeCatalog } from '../../src/engine/catalog/catalog.js';
import { renderCatalogHtml } from '../../src/render/html/catalog/index.js';
import { columnInWords, datesInWords, typeInWords } from '../../src/render/html/catalog/page/words.js';
import { hasChromium, useBrowser } from '../support/browser.js';
import { livedIn } from '../support/catalog.js';
import { dashboard, dashboardFolder, folder, ROOT, report, scratch, widget, world } from '../support/world.js';

const PHONE = { viewport: { width: 360, height: 740 } };

test.each([
  ['STAGE_NAME', 'Stage Name'],
  ['CUST_CREATED_DATE', 'Created Date'],
  ['Account$Name', 'Account Name'],
  ['Account.Cases$Owner.Email', 'Owner: Email'],
  ['Depot__c.acme__Net_Weight__c', 'Net Weight'],
  ['CloseDate', 'Close Date'],
])('%s reads %s', (column, words) => expect(columnInWords(column)).toBe(words));

test.each([
  ['AccountActivity', 'Account Activity'],
  ['AccountCustomEntity$Load__c', 'Account with Load'],
  ['CustomEntity$Load__c@Load__c.Depot__c', 'Load'],
])('the type %s reads %s', (type, words) => expect(typeInWords(type)).toBe(words));

test.each([
  [{ range: 'LAST_N_DAYS:30' }, 'last 30 days'],
  [{ range: 'N_WEEKS_AGO:2' }, '2 weeks ago'],
  [{ from: '2026-01-01' }, 'from 2026-01-01'],
  [{}, 'any time'],
])('%j reads %s', (dates, words) => expect(datesInWords(dates)).toBe(words));

describe.skipIf(!hasChromium)('in Chromium', () => {
  const newTab = useBrowser();
  let ofOrg: string;

  async function orgPage() {
    ofOrg ??= (await (await livedIn()).project.must('catalog --env prod --format html')).stdout;
    return ofOrg;
  }

  async function declaredPage(...manifests) {
    const { project } = await world();
    project.declare(...manifests);
    return (await project.must('catalog --format html')).stdout;
  }

  /** The test fails if the page asks for anything, breaks its own policy or throws. */
  async function open(source, hash = '', options = {}) {
    const file = join(scratch(), 'catalog.html');
    writeFileSync(file, source);
    const page = await newTab(options);
    const trouble = [];
    await page.route(/^(?!file:)/, (route) => route.abort());
    page.on('request', (request) => request.url().includes('catalog.html') || trouble.push(request.url()));
    page.on('console', (message) => trouble.push(message.text()));
    page.on('pageerror', (thrown) => trouble.push(thrown.message));
    onTestFinished(async () => {
      await page.close();
      expect(trouble).toEqual([]);
    });
    await page.goto(pathToFileURL(file).href + hash);
    const texts = (selector) => page.locator(selector).allInnerTexts();
    return {
      page,
      texts,
      results: () => texts('main .entry > a'),
      follow: (name) => page.locator('main').getByRole('link', { name, exact: true }).first().click(),
      expectTitle: (title) => expect.poll(() => texts('h1'), { timeout: 10_000 }).toEqual([title]),
    };
  }

  /** Follows every link once, and gives each view's text by its address, and the views that are too wide or hold foreign elements. */
  const crawl = (page) =>
    page.evaluate(async () => {
      const [views, misfits, queue] = [{}, [], new Set(['#search/e', '#'])];
      for (const hash of queue) {
        const arrived = new Promise((resolve) => addEventListener('hashchange', resolve, { once: true }));
        location.hash = hash;
        await arrived;
        views[hash] = document.querySelector('main').textContent;
        if (document.documentElement.scrollWidth > innerWidth || document.querySelector('img, main script'))
          misfits.push(hash);
        for (const link of document.querySelectorAll('a[href^="#"]')) queue.add(link.getAttribute('href'));
      }
      return { views, misfits };
    });

  test('a search finds names, descriptions and fields as one types, by keyboard, and is one step of Back', async () => {
    const { page, results, expectTitle } = await open(await orgPage());
    await page.keyboard.press('/');
    await page.keyboard.type('pipel');
    expect(await results()).toEqual(['Pipeline', 'Pipeline_Copy']);
    await page.fill('#search', 'DEALS öpen');
    expect(await results()).toEqual(['Pipeline']);
    await page.fill('#search', 'iswon');
    expect(await results()).toEqual(['Opportunity.IsWon', 'Won']);
    expect(page.url()).toMatch(/#search\/iswon$/);
    for (const key of ['ArrowDown', 'ArrowDown', 'Enter']) await page.keyboard.press(key);
    await expectTitle('Won');
    await page.goBack();
    await expectTitle('2 results');
    expect(await page.inputValue('#search')).toBe('iswon');
    await page.goBack();
    await expectTitle('Reports in prod');
  });

  test('links lead from a dashboard to a report, to a field and back, and each view opens by its address', async () => {
    const { page, texts, results, follow, expectTitle } = await open(await orgPage(), '#dashboard/overview');
    expect(await page.innerText('main')).toContain('The data that lead@example.com can see');
    expect(await texts('.widget.removed small')).toEqual(['donut of Won']);
    const [left, right] = await Promise.all([0, 1].map((i) => page.locator('.widget').nth(i).boundingBox()));
    expect([right.y, right.x > left.x + left.width]).toEqual([left.y, true]);
    await page.click('.widget a');
    await expectTitle('Pipeline');
    expect(await page.innerText('main')).toMatch(
      /Sales › Deep.*Amount is more than 5,?000.*Grouped by\s+Stage.*Pipeline_Copy.*Big_Deals.*Overview.*Subscription of ci@.*Group Sales_Ops \(edit\).*Last run\s+Never.*by ci@example.com.*analytics\/all.yaml:\d+/s,
    );
    expect(await page.getAttribute('.button', 'href')).toMatch(/\/lightning\/r\/Report\/00O\w+\/view$/);
    expect(await texts('#browse [aria-current]')).toEqual(['Deep\n1']);
    await follow('Stage');
    await expectTitle('Opportunity.StageName');
    await page.reload();
    expect(await results()).toEqual([
      'Big_Deals',
      'Pipeline',
      'Pipeline_Copy',
      'Overview',
      'Theirs',
      'Subscription of ci@example.com',
    ]);
    await page.goBack();
    await expectTitle('Pipeline');
    for (const hash of ['#report/Gone', '#constructor', '#all/%E0%A4']) {
      await page.evaluate((to) => location.replace(to), hash);
      await expect.poll(() => page.innerText('main')).toContain(`This catalogue has no ${hash.slice(1)}`);
    }
  });

  test("every view of an org fits a phone, no link is dead, and the reader's theme is followed", async () => {
    const { page } = await open(await orgPage(), '', { ...PHONE, colorScheme: 'dark' });
    expect(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe('rgb(17, 21, 28)');
    expect(await page.isVisible('#browse')).toBe(false);
    await page.click('#menu');
    await page.click('#browse >> text=Attic');
    expect(await page.isVisible('#browse')).toBe(false);
    const { views, misfits } = await crawl(page);
    expect(misfits).toEqual([]);
    expect(Object.keys(views).length).toBeGreaterThan(30);
    expect(Object.values(views).filter((text) => /Not found|undefined|NaN|\[object/.test(text))).toEqual([]);
    expect(views['#cleanup']).toMatch(
      /Duplicates 1.*Pipeline_Copy.*Near copies 1.*90,?000.*Unused 4.*Stale.*Attic.*Broken 2.*who is inactive/s,
    );
    expect(views['#report/Won']).toContain('Won is true');
    expect(views['#report/Secret']).toContain('Only admin@example.com');
  });

  test('markup in a label, or anywhere else, stays text', async () => {
    const text = `</script><img src=x>"'&amp;<!--`;
    const named = { label: text, description: text + 'x'.repeat(150) };
    const filtered = (name, value) =>
      report(name, { ...named, filters: [{ column: 'TYPE', operator: 'equals', value }] });
    const source = await declaredPage(
      folder('Sales', { label: text }),
      folder('Inner', { label: text, parent: 'Sales' }),
      dashboardFolder('Boards', { label: text }),
      filtered('One', text),
      filtered('Two', `${text}!`),
      dashboard('Board', [widget('One', { header: text, groupBy: ['TYPE'] })], named),
    );
    const { page, texts } = await open(source, `#search/${encodeURIComponent(text)}`, PHONE);
    expect(await texts('h1')).toEqual(['6 results']);
    const { views, misfits } = await crawl(page);
    expect(misfits).toEqual([]);
    for (const hash of ['#report/One', '#dashboard/Board', '#report-folder/Inner', '#cleanup'])
      expect(views[hash]).toContain(text);
    expect(views['#cleanup/unused']).toContain('Without an org there are no run dates');
  });

  test('a catalogue too large for 15 MB is packed, and opens all the same', async () => {
    const catalog = await makeCatalog({ dx: { dir: join(ROOT, 'examples/shipping'), shown: '.' } }, undefined);
    const source = renderCatalogHtml({ ...catalog, typeLabels: [['Padding', 'é'.repeat(8e6)]] });
    expect(source.length).toBeLessThan(1e6);
    const { page, expectTitle } = await open(source, '#field/Shipment__c.Weight__c');
    await expectTitle('Shipment__c.Weight__c');
    expect(await page.innerText('main')).toMatch(/Reports \d.*Weight by Region.*Dashboards 1.*Report types 1/s);
  });

  test('a long list is shown whole on request, and Back returns to the place in it', async () => {
    const source = await declaredPage(
      folder('Sales'),
      Array.from({ length: 70 }, (_, i) => report(`Report_${i}`)),
    );
    const { page, results, follow, expectTitle } = await open(source, '#report-folder/Sales');
    expect(await results()).toHaveLength(50);
    await follow('Show all 70');
    expect(await page.evaluate(() => document.activeElement.textContent)).toBe('Report_50');
    await follow('Report_69');
    await expectTitle('Report_69');
    expect(await page.evaluate(() => scrollY)).toBe(0);
    await page.goBack();
    await expectTitle('Sales');
    expect([(await results()).length, await page.evaluate(() => scrollY > 2000)]).toEqual([70, true]);
  });
});
