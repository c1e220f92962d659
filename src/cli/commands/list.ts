import { InvalidArgumentError } from 'commander';
import { count } from '../../core/words.js';
import type { Since } from '../../engine/admin/questions/not-run.js';
import { type Command, option } from '../command.js';
import { printSheet, SHEET_FORMATS } from '../sheet.js';

const DAYS: Record<string, number> = { d: 1, w: 7, y: 365 };

function parseSince(text: string): Since {
  const [, number, unit = ''] = /^(\d{1,5})([dwy])$/.exec(text) ?? [];
  if (number) return { agoMs: Number(number) * (DAYS[unit] ?? 0) * 86_400_000 };
  const date = new Date(text);
  if (date.toJSON()?.slice(0, 10) === text) return { at: date.getTime() };
  throw new InvalidArgumentError('It must be days, weeks or years (365d, 26w, 2y), or a date (2026-01-31).');
}

export const list: Command<{ notRunSince?: Since }> = {
  usage: 'list',
  summary: 'list what an org holds, and which project manages it',
  options: [
    option(
      '--not-run-since <age>',
      'only the reports that nobody has run in this long (365d), or since this date',
    ).argParser(parseSince),
  ],
  formats: SHEET_FORMATS,
  examples: ['list --env prod', 'list --env prod --format json', 'list --not-run-since 365d --format csv'],
  async run(cli, { notRunSince }) {
    const render = await import('../../render/questions.js');
    if (notRunSince) {
      const engine = await import('../../engine/admin/questions/not-run.js');
      const answer = await cli.withSession((session) => engine.notRunSince(session, notRunSince));
      const { items: rows, since, unseen } = answer;
      const summary = `${count(rows.length, 'report')} not run since ${since?.slice(0, 10)}.`;
      return printSheet(cli, answer, { columns: render.NOT_RUN_COLUMNS, rows, summary, unseen });
    }
    const { listItems } = await import('../../engine/admin/questions/list.js');
    const { items, unseen } = await cli.withSession(listItems);
    const summary = items.length === 0 ? 'This user sees no folders, reports or dashboards.' : undefined;
    return printSheet(cli, { items, unseen }, { columns: render.ITEM_COLUMNS, rows: items, summary, unseen });
  },
};
