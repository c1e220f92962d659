import { SfplanError } from '../../core/diagnostics.js';
import type { Command } from '../command.js';

export const history: Command = {
  usage: 'history [run]',
  summary: 'list past applies, newest first, or show what one changed',
  examples: ['history --env prod', 'history 12 --env prod'],
  async run(cli, _, [run]) {
    if (run !== undefined && !/^\d+$/.test(run))
      throw new SfplanError('usage', `${run} is not a run's number. \`sfplan history\` lists them.`);
    const [engine, { withSession }, { renderHistory, renderRunRecord }] = await Promise.all([
      import('../../engine/admin/history.js'),
      import('../../engine/session.js'),
      import('../../render/history.js'),
    ]);
    if (run === undefined) {
      const runs = await withSession(cli.workspace(), engine.history);
      cli.result({ runs }, () => renderHistory(runs));
    } else {
      const record = await withSession(cli.workspace(), (session) => engine.runRecord(session, Number(run)));
      cli.result(record, () => renderRunRecord(record, cli.colours));
    }
    return 0;
  },
};
