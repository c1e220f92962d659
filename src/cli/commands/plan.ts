import { isError, SfplanError } from '../../core/diagnostics.js';
import type { PlanOptions } from '../../engine/commands.js';
import { writeFile } from '../../manifest/files.js';
import { renderJson } from '../../render/printable.js';
import { type Command, option, repeatable } from '../command.js';
import { maxLength, PLAN_FORMATS, printPlan, refresh, target } from '../plans.js';

type Flags = Omit<PlanOptions, 'targets'> & {
  out?: string;
  detailedExitcode?: boolean;
  target?: string[];
  maxLength?: number;
};

export const plan: Command<Flags> = {
  usage: 'plan',
  summary: 'show what apply would do; never writes to the org',
  formats: PLAN_FORMATS,
  options: [
    option('--out <file>', 'save the plan, for `apply FILE` and `show FILE`'),
    option('--detailed-exitcode', 'exit 2 when there are changes'),
    target(),
    refresh(),
    repeatable('--overwrite <address>', 'plan to discard what the org holds here, even if it cannot be read'),
    option('--preview-data', 'run each changed report before and after; puts business data in the output'),
    option('--validate', 'also ask the org about what the Metadata API is to write, by a deploy that saves nothing'),
    maxLength(),
  ],
  examples: [
    'plan --env prod',
    'plan --env prod --out prod.plan --format markdown',
    'plan --target report/Open_Pipeline',
  ],
  async run(cli, flags) {
    const { failedPlan, planProject } = await import('../../engine/commands.js');
    const names = { project: '', environment: cli.environmentName ?? '' };
    const attempt = async (): ReturnType<typeof planProject> => {
      const workspace = cli.workspace();
      Object.assign(names, { project: workspace.project.name, environment: workspace.environment.name });
      return planProject(workspace, { ...flags, targets: flags.target });
    };
    // A failure is a plan too, so that a pull request can show it.
    const made = await attempt().catch((thrown) => {
      if (thrown instanceof SfplanError) return failedPlan(names.project, names.environment, thrown.diagnostics);
      throw thrown;
    });
    const failed = made.diagnostics.some(isError);
    if (flags.out && !failed) await writeFile(cli.outPath(flags.out), renderJson(made));
    await printPlan(cli, made, flags.maxLength);
    if (flags.out)
      cli.say(failed ? 'The plan was not saved.' : `Saved. To run exactly this: sfplan apply ${flags.out}`);
    return failed ? 1 : flags.detailedExitcode && made.changes.length > 0 ? 2 : 0;
  },
};
