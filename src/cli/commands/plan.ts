import { isError, SfplanError } from '../../core/diagnostics.js';
import { obstaclesIn, overwriteAsked, overwriteFor } from '../../core/guards.js';
import type { PlanOptions } from '../../engine/commands.js';
import { writeFile } from '../../manifest/files.js';
import { outlookOf } from '../../render/outlook.js';
import { renderJson } from '../../render/printable.js';
import { type Command, option, repeatable } from '../command.js';
import { maxLength, PLAN_FORMATS, printPlan, refresh, savedAdvice, target } from '../plans.js';

type Flags = Omit<PlanOptions, 'targets'> & {
  out?: string;
  detailedExitcode?: boolean;
  check?: boolean;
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
    option('--check', 'exit 1 if an apply would refuse, for drift or a mass delete, and say what to do'),
    target(),
    refresh(),
    repeatable('--overwrite <address>', 'plan to discard what the org holds here, even if it cannot be read'),
    option('--overwrite-drift', 'plan to discard every edit made in the org, even with onDrift: keep'),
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
    const overwrite = flags.check && !failed && overwriteFor(cli.workspace().environment, overwriteAsked(flags));
    const outlook = overwrite ? outlookOf(made, obstaclesIn(made, overwrite, false)) : [];
    await printPlan(cli, made, flags.maxLength, outlook);
    if (flags.out) cli.say(failed ? 'The plan was not saved.' : savedAdvice(cli.workspace(), made, flags.out));
    if (failed || outlook.some(isError)) return 1;
    return flags.detailedExitcode && made.changes.length > 0 ? 2 : 0;
  },
};
