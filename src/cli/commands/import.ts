import { SfplanError } from '../../core/diagnostics.js';
import { renderImported, renderImportedDx } from '../../render/imported.js';
import { type Cli, type Command, option, repeatable } from '../command.js';
import { refresh } from '../plans.js';
import { preferOption, type SelectionFlags, selectionFrom, selectionOptions, viaOption } from '../selection.js';

type Flags = SelectionFlags & { dx?: string; reportType?: string[]; prune?: boolean; refresh?: boolean };

async function fromDx(cli: Cli, dx: string, flags: Flags): Promise<number> {
  const { importDx } = await import('../../engine/dx/import.js');
  const { folder: folders, report: reports, dashboard: dashboards, reportType: reportTypes, notifications } = flags;
  const named = { folders, reports, dashboards, reportTypes, notifications };
  const selection = { ...named, all: flags.all || !Object.values(named).some(Boolean) };
  const imported = await importDx(
    { dir: cli.path(dx), shown: dx },
    { dir: cli.dir, environment: cli.environmentName, selection, prefer: flags.prefer, prune: flags.prune },
  );
  const next = 'Commit the files, with the merge base in sfplan.base/. Next: sfplan validate';
  return cli.result(imported, () => renderImportedDx(imported, cli.colours, [next]));
}

export const importCommand: Command<Flags> = {
  usage: 'import',
  summary: 'write manifests from an org, or from Salesforce DX XML',
  options: [
    ...selectionOptions(),
    viaOption().conflicts('dx'),
    preferOption(),
    refresh().conflicts('dx'),
    option('--dx <dir>', 'read the XML below this directory, offline; with no selection, all of it'),
    repeatable('--report-type <name>', 'with --dx: a report type, without its reports'),
    option('--prune', 'with --dx: remove the manifests of deleted files, and follow renames that git sees'),
  ],
  examples: [
    'import --env prod --all',
    'import --env uat --dashboard "Revenue Overview" --notifications',
    'import --dx force-app',
    'import --dx force-app --prune',
  ],
  async run(cli, flags) {
    if (flags.dx !== undefined) return fromDx(cli, flags.dx, flags);
    if (flags.prune || flags.reportType)
      throw new SfplanError('usage', `${flags.prune ? '--prune' : '--report-type'} needs --dx DIR.`);
    const { importFrom } = await import('../../engine/import/import.js');
    const imported = await importFrom(cli.workspace(), await selectionFrom(flags), flags);
    const next = `Commit the files, with the merge base in sfplan.base/. Now run \`sfplan apply --env ${imported.environment}\`: an apply records the baseline that drift is measured from.`;
    cli.result(imported, () => renderImported(imported, cli.colours, [next]));
    if (cli.format === 'json' && imported.ok) cli.say(next);
    return imported.ok ? 0 : 1;
  },
};
