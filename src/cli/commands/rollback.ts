import type { Command } from '../command.js';
import { type ApplyFlags, applyOptions, printApplied, runApply, runNumber } from '../plans.js';

export const rollback: Command<ApplyFlags> = {
  usage: 'rollback [run]',
  summary: 'plan and apply the way back to before a run (default: the last)',
  options: applyOptions(),
  examples: ['rollback --env prod', 'rollback 12 --env prod'],
  async run(cli, flags, [run]) {
    const number = runNumber(run);
    const { rollBack } = await import('../../engine/commands.js');
    const result = await runApply(cli, cli.workspace(), flags, (where, options) => rollBack(where, number, options));
    return printApplied(cli, result);
  },
};
