import type { Command } from '../command.js';

export const history: Command = {
  usage: 'history',
  summary: 'list past applies, newest first',
  examples: ['history --env prod'],
  async run(cli) {
    const [{ history: read }, { withSession }, { renderTable }] = await Promise.all([
      import('../../engine/admin/history.js'),
      import('../../engine/session.js'),
      import('../../render/table.js'),
    ]);
    const runs = await withSession(cli.workspace(), read);
    const rows = runs.map(({ number, at, by, command, commit, summary, outcome }) => [
      String(number),
      at,
      by,
      command,
      commit?.slice(0, 10) ?? '-',
      `+${summary.create} ~${summary.update} -${summary.delete}`,
      outcome === 'started' ? 'unfinished' : outcome,
    ]);
    cli.result({ runs }, () =>
      runs.length > 0
        ? renderTable(['Run', 'When', 'By', 'Command', 'Commit', 'Planned', 'Outcome'], rows)
        : 'Nothing has been applied here yet.\n',
    );
    return 0;
  },
};
