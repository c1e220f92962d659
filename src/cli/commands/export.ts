import { type Command, option } from '../command.js';

export const exportCommand: Command<{ dx: string; check?: boolean }> = {
  usage: 'export',
  summary: 'write the manifests as Salesforce DX XML, offline',
  options: [
    option('--dx <dir>', 'the directory to write to').makeOptionMandatory(),
    option('--check', 'write nothing, and exit 2 unless the XML means what the manifests say'),
  ],
  examples: ['export --dx out', 'export --dx force-app --env prod', 'export --dx force-app --check'],
  async run(cli, { dx, check }) {
    const tree = { dir: cli.path(dx), shown: dx };
    const { renderChecked, renderExported } = await import('../../render/exported.js');
    if (check) {
      const checked = await (await import('../../engine/dx/check.js')).checkDx(cli.workspace(), tree);
      cli.result(checked, () => renderChecked(checked, cli.colours));
      return checked.ok ? 0 : 2;
    }
    const { exportDx } = await import('../../engine/dx/export.js');
    const exported = await exportDx(cli.workspace(), tree);
    return cli.result(exported, () => renderExported(exported, cli.colours));
  },
};
