import { type Command, option } from '../command.js';

export const exportCommand: Command<{ dx: string }> = {
  usage: 'export',
  summary: 'write the manifests as Salesforce DX XML, offline',
  options: [option('--dx <dir>', 'the directory to write to').makeOptionMandatory()],
  examples: ['export --dx out', 'export --dx force-app --env prod'],
  async run(cli, { dx }) {
    const [{ exportDx }, { renderExported }] = await Promise.all([
      import('../../engine/dx/export.js'),
      import('../../render/exported.js'),
    ]);
    const exported = await exportDx(cli.workspace(), { dir: cli.path(dx), shown: dx });
    cli.result(exported, () => renderExported(exported, cli.colours));
    return 0;
  },
};
