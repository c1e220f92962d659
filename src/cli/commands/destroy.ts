import type { Command } from '../command.js';
import { type ApplyFlags, applyOptions, printApplied, runApply } from '../plans.js';

export const destroy: Command<ApplyFlags> = {
  usage: 'destroy',
  summary: 'delete everything that the project manages',
  options: applyOptions(),
  examples: ['destroy --env local', 'destroy --env uat --target dashboard/Sales_Overview'],
  async run(cli, flags) {
    const { destroyProject } = await import('../../engine/commands.js');
    return printApplied(cli, await runApply(cli, cli.workspace(), flags, destroyProject));
  },
};
