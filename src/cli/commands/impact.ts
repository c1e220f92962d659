import { type Command, option } from '../command.js';

export const impact: Command<{ since: string; dx?: string; detailedExitcode?: boolean }> = {
  usage: 'impact',
  summary: 'find what uses the fields, values and reports that this branch takes away, offline',
  options: [
    option('--since <ref>', 'compare with the commit where this branch left that one').makeOptionMandatory(),
    option('--dx <dir>', 'search the XML below this directory (default: all of the DX project)'),
    option('--detailed-exitcode', 'exit 2 when something is found'),
  ],
  formats: ['text', 'json', 'markdown'],
  examples: ['impact --since origin/main --detailed-exitcode', 'impact --since v1.4 --format markdown'],
  async run(cli, { since, dx, detailedExitcode }) {
    const { findImpact } = await import('../../engine/impact/impact.js');
    const { renderImpact, renderImpactMarkdown } = await import('../../render/impact.js');
    const found = await findImpact({ since, dir: cli.dir, dx: dx && cli.path(dx) });
    cli.complain(found.diagnostics);
    cli.result(found, () =>
      cli.format === 'markdown' ? renderImpactMarkdown(found) : renderImpact(found, cli.colours),
    );
    if (!found.ok) return 1;
    return detailedExitcode && found.uses.length > 0 ? 2 : 0;
  },
};
