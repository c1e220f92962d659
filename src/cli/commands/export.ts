import type { Tree } from '../../dx/tree.js';
import { type Cli, type Command, option } from '../command.js';

async function checkOnly(cli: Cli, tree: Tree): Promise<number> {
  const [{ checkDx }, { renderChecked }] = await Promise.all([
    import('../../engine/dx/check.js'),
    import('../../render/exported.js'),
  ]);
  const checked = await checkDx(cli.workspace(), tree);
  cli.result(checked, () => renderChecked(checked, cli.colours));
  return checked.ok ? 0 : 2;
}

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
    if (check) return checkOnly(cli, tree);
    const [{ exportDx }, { renderExported }] = await Promise.all([
      import('../../engine/dx/export.js'),
      import('../../render/exported.js'),
    ]);
    const exported = await exportDx(cli.workspace(), tree);
    cli.result(exported, () => renderExported(exported, cli.colours));
    return 0;
  },
};
