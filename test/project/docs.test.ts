import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, world } from '../support/world.js';

const read = (page) => readFileSync(join(ROOT, page), 'utf8');
const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)].filter((page) =>
  page.endsWith('.md'),
);

test.each([{}, { omittedSettings: 'defaulted' }])(
  "the manifest reference's examples are one project that applies: %j",
  async (switches) => {
    const [settings, ...manifests] = [...read('docs/manifests.md').matchAll(/```yaml\n(.*?)```/gs)].map(
      ([, text]) => text,
    );
    const { org, project } = await world({ switches });
    project.write('sfplan.yaml', settings);
    project.write('analytics/all.yaml', manifests.join('---\n'));
    expect((await project.must('validate')).stderr).toBe('');
    await project.apply('--env prod', { variables: { CI: 'true' } });
    await project.expectNoChanges('--env prod --refresh');
    expect([org.labels(), org.labels('Dashboard')]).toEqual([
      ['Busy stages', 'Deal Sizes', 'Deals by stage', 'Won and lost'],
      ['Overview', 'Sales wall'],
    ]);
  },
);

test('every link within the docs leads to a file and a heading', () => {
  const anchorsOf = (page) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w ]/g, '')
        .replaceAll(' ', '-'),
    );
  const links = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].map(([, file, anchor]) => ({
      page,
      target: file ? join(dirname(page), file) : page,
      anchor,
    })),
  );
  const broken = links.filter(
    ({ target, anchor }) => !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor)),
  );
  expect(links.length).toBeGreaterThan(20);
  expect(broken).toEqual([]);
});
