import { type Command, option } from '../command.js';
import { type ApplyFlags, applyOptions, printApplied, runApply } from '../plans.js';

export const apply: Command<ApplyFlags & { test?: boolean }> = {
  usage: 'apply [file]',
  summary: 'make the org match the manifests, or run a saved plan',
  options: [...applyOptions(), option('--test', 'afterwards, run the checks of what changed')],
  examples: ['apply --env uat', 'apply --env prod --auto-approve --overwrite report/Open_Pipeline', 'apply prod.plan'],
  async run(cli, flags, [file]) {
    const [{ applyProject }, { readPlan }] = await Promise.all([
      import('../../engine/commands.js'),
      import('../../engine/saved-plan.js'),
    ]);
    const plan = file === undefined ? undefined : readPlan(cli.path(file), file);
    const workspace = cli.workspace(cli.environmentName ?? plan?.environment);
    const result = await runApply(cli, workspace, flags, (where, options) => applyProject(where, { ...options, plan }));
    return printApplied(cli, result);
  },
};
