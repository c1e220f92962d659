import { type Command, option } from '../command.js';
import { maxLength, PLAN_FORMATS, refresh } from '../plans.js';
import { type SelectionFlags, selectionFrom, selectionOptions, viaOption } from '../selection.js';

export const diff: Command<SelectionFlags & { from: string; to: string; maxLength?: number; refresh?: boolean }> = {
  usage: 'diff',
  summary: 'compare two orgs field by field; exit 2 if they differ',
  formats: PLAN_FORMATS,
  options: [
    option('--from <env>', 'the first environment, such as a sandbox').makeOptionMandatory(),
    option('--to <env>', 'the environment to compare it with').makeOptionMandatory(),
    ...selectionOptions(),
    viaOption('metadata, if both orgs allow it'),
    refresh(),
    maxLength(),
  ],
  examples: ['diff --from uat --to prod', 'diff --from uat --to prod --folder Revenue --format html'],
  async run(cli, flags) {
    const { diffOrgs } = await import('../../engine/diff/diff-orgs.js');
    const { renderDiffMarkdown, renderDiffText } = await import('../../render/org-diff.js');
    const all = flags.all || !(flags.folder ?? flags.report ?? flags.dashboard);
    const selection = await selectionFrom({ ...flags, all });
    const options = { ...flags, labels: cli.format === 'html' };
    const compared = await diffOrgs(cli.workspace(flags.from), cli.workspace(flags.to), selection, options);
    if (cli.format === 'markdown') cli.print(renderDiffMarkdown(compared, flags.maxLength));
    else if (cli.format === 'html') cli.print((await import('../../render/html/org-diff.js')).renderDiffHtml(compared));
    else cli.result(compared, () => renderDiffText(compared, cli.colours));
    return !compared.ok ? 1 : compared.changes.length > 0 ? 2 : 0;
  },
};
