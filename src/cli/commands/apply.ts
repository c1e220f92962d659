import { type Command, option } from '../command.js';
import { type ApplyFlags, applyOptions, printApplied, runApply } from '../plans.js';

export const apply: Command<ApplyFlags & { test?: boolean }> = {
  usage: 'apply [file]',
  summary: 'make the org match the manifests, or run a saved plan',
  options: [...applyOptions(), option('--test', 'afterwards, test what changed, refreshing dashboards that need it')],
  examples: ['apply --env uat', 'apply --env prod --auto-approve --overwrite report/Open_Pipeline', 'apply prod.plan'],
  async run(cli, flags, [file]) {
    const { applyProject } = await import('../../engine/commands.js');
    const { readPlan } = await import('../../engine/plan/plan-file.js');
    const plan = file === undefined ? undefined : readPlan(cli.path(file), file);
    const workspace = cli.workspace(cli.environmentName ?? plan?.environment);
    const result = await runApply(cli, workspace, flags, (where, options) => applyProject(where, { ...options, plan }));
    if (flags.test && !result.ok) cli.say('Nothing was tested, because the apply is incomplete.');
    if (!flags.test || !result.ok) return printApplied(cli, result);
    const { testApplied } = await import('../../engine/data/test.js');
    const { renderTested } = await import('../../render/tested.js');
    // JSON is one document, so it waits for the tests.
    if (cli.format !== 'json') printApplied(cli, result);
    const tests = await testApplied(workspace, result);
    return cli.result({ ...result, ok: tests.ok, tests }, () =>
      tests.results.length > 0 ? `\n${renderTested(tests, cli.colours)}` : '\nNothing that changed has a test.\n',
    );
  },
};
