import { isError } from '../../core/diagnostics.js';
import { type Command, option } from '../command.js';
import { type ApplyFlags, applyOptions, printApplied, printPlan, runApply, runNumber } from '../plans.js';

export const rollback: Command<ApplyFlags & { dryRun?: boolean }> = {
  usage: 'rollback [run]',
  summary: 'plan and apply the way back to before a run (default: the last)',
  options: [...applyOptions(), option('--dry-run', 'only show the plan, with the digest for --expect-digest')],
  examples: ['rollback --env prod', 'rollback 12 --env prod'],
  async run(cli, flags, [run]) {
    const number = runNumber(run);
    const { planRollback, rollBack } = await import('../../engine/commands.js');
    if (flags.dryRun) {
      const plan = await planRollback(cli.workspace(), number, { ...flags, targets: flags.target });
      await printPlan(cli, plan);
      return plan.diagnostics.some(isError) ? 1 : 0;
    }
    const result = await runApply(cli, cli.workspace(), flags, (where, options) => rollBack(where, number, options));
    return printApplied(cli, result);
  },
};
