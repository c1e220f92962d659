import { SfplanError } from '../../core/diagnostics.js';
import { count } from '../../core/words.js';
import { type Command, option } from '../command.js';
import { printSheet, SHEET_FORMATS } from '../sheet.js';

export const access: Command<{ user?: string }> = {
  usage: 'access [address]',
  summary: 'show who can open a folder, report or dashboard, or what a user can open, and why',
  options: [option('--user <username>', 'what this user can open; with an address, whether they can open that')],
  formats: SHEET_FORMATS,
  examples: ['access dashboard/Revenue_Overview --env prod', 'access --user lead@example.com --format csv'],
  async run(cli, { user }, [address]) {
    if (address === undefined && user === undefined)
      throw new SfplanError(
        'usage',
        'Give an address, as in `sfplan access report/Open_Pipeline`, or --user USERNAME.',
      );
    const { accessTo } = await import('../../engine/admin/questions/access.js');
    const { accessColumns } = await import('../../render/questions.js');
    const answer = await cli.withSession((session) => accessTo(session, { address, user }));
    const rows = answer.access;
    const who = user ?? count(rows.length, 'active user');
    const what = address ?? count(rows.length, 'folder or item', 'folders and items');
    const found = answer.isInactive ? `Once active, ${who} could open ${what}.` : `${who} can open ${what}.`;
    const none = `No share that was read lets ${user ?? 'anyone'} open ${address ?? 'anything'}.`;
    const sheet = { ...answer, columns: accessColumns(!address), rows, summary: rows.length > 0 ? found : none };
    return printSheet(cli, { address, user, ...answer }, sheet);
  },
};
