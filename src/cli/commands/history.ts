import type { Command } from '../command.js';
import { runNumber } from '../plans.js';

export const history: Command = {
  usage: 'history [run]',
  summary: 'list past applies, newest first, or show what one changed',
  examples: ['history --env prod', 'history 12 --env prod'],
  async run(cli, _, [run]) {
    const number = runNumber(run);
    const engine = await import('../../engine/admin/history.js');
    const { renderHistory, renderRunRecord } = await import('../../render/history.js');
    if (number === undefined) {
      const runs = await cli.withSession(engine.history);
      return cli.result({ runs }, () => renderHistory(runs));
    }
    const record = await cli.withSession((session) => engine.runRecord(session, number));
    return cli.result(record, () => renderRunRecord(record, cli.colours));
  },
};
