import { SfplanError } from '../../core/diagnostics.js';
import type { Command } from '../command.js';
import { type ApplyFlags, applyOptions, printApplied, runApply } from '../plans.js';

export const rollback: Command<ApplyFlags> = {
  usage: 'rollback [run]',
  summary: 'plan and apply the way back to before a run (default: the last)',
  options: applyOptions(),
  examples: ['rollback --env prod', 'rollback 12 --env prod'],
  async run(cli, flags, [run]) {
    if (run !== undefined && !/^\d+$/.test(run))
      throw new SfplanError('usage', `${run} is not a run's number. \`sfplan history\` lists them.`);
    const { rollBack } = await import('../../engine/commands.js');
    const number = run === undefined ? undefined : Number(run);
    return printApplied(
      cli,
      await runApply(cli, cli.workspace(), flags, (workspace, options) => rollBack(workspace, number, options)),
    );
  },
};
