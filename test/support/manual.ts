// Types a page's examples into a project, as its reader would.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { ROOT } from './world.js';

export const pageText = (page) => readFileSync(join(ROOT, page), 'utf8');

export const blocksOf = (page, language) =>
  [...pageText(page).matchAll(new RegExp(`\`\`\`(?:${language})\n(.*?)\`\`\``, 'gs'))].map(([, text]) => text);

/** Each `sfplan` command in the page's blocks. One after `$` comes with the output that the page shows. */
export const commandsOf = (page) =>
  blocksOf(page, 'sh|console').flatMap((block) =>
    block.startsWith('$ ')
      ? [...block.matchAll(/^\$ sfplan (.*)\n((?:(?!\$ ).*\n)*)/gm)].map(([, line, shown]) => ({ line, shown }))
      : [...block.matchAll(/^ *(?:npx |\w+=\w+ )?sfplan (.*?)(?: +#.*)?$/gm)].map(([, line]) => ({ line, shown: '' })),
  );

const wordsOf = (line) => [...line.matchAll(/"(.*?)"|'(.*?)'|(\S+)/g)].map(([, a, b, c]) => a ?? b ?? c);

/** Times, commits and the widths of columns differ from run to run. */
const steady = (text) =>
  text
    .replace(/\d{4}-\d\d-\d\dT[\d:]+Z/g, 'TIME')
    .replace(/commit \w+/g, 'commit')
    .replace(/\s+/g, ' ')
    .trim();

/** The text holds all that the page shows. An ellipsis on the page stands for anything. */
export function expectShown(text, shown) {
  for (const piece of shown.split(/…|\.\.\./)) expect(steady(text)).toContain(steady(piece));
}

export async function type(project, { line, shown = '' }, { code = 0, fill = (text) => text, ...options } = {}) {
  const [typed, file] = fill(line).split(' > ');
  const result = await project.run(wordsOf(typed), { answer: 'yes', ...options });
  expect(result.code, `sfplan ${line}\n${result.all}`).toBe(code);
  expectShown(result.all, shown);
  if (file) project.write(file, result.stdout);
  return result;
}

/**
 * Runs the page's commands in order. `steps` are by the start of a command: each does what the page says has happened
 * by then, and may give the exit `code`, another `project`, a way to `fill` in a placeholder, or options of the run.
 */
export async function follow(page, project, steps = {}) {
  const unused = new Set(Object.keys(steps));
  let printed = '';
  for (const command of commandsOf(page)) {
    const start = Object.keys(steps).find((text) => command.line.startsWith(text));
    unused.delete(start);
    const { project: where = project, ...options } = (await steps[start]?.(printed, command)) ?? {};
    printed += (await type(where, command, options)).all;
  }
  expect([...unused]).toEqual([]);
}
