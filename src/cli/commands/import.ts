import { renderImported } from '../../render/imported.js';
import { type Cli, type Command, option } from '../command.js';
import {
  type PreferFlags,
  preferOption,
  type SelectionFlags,
  selectionFrom,
  selectionOptions,
  type ViaFlags,
  viaOption,
} from '../selection.js';

type Flags = SelectionFlags & PreferFlags & ViaFlags & { dx?: string };

async function fromDx(cli: Cli, dx: string, flags: Flags): Promise<number> {
  const { importDx } = await import('../../engine/dx/import.js');
  const { all, folder, report, dashboard, notifications, prefer } = flags;
  const selection = await selectionFrom({ ...flags, all: all || !(folder || report || dashboard || notifications) });
  const imported = await importDx(
    { dir: cli.path(dx), shown: dx },
    { dir: cli.dir, environment: cli.environmentName, selection, prefer },
  );
  const next = 'Commit the files, with the merge base in sfplan.base/. Next: sfplan validate';
  // A warning names what is gone: the advice for an org does not apply.
  cli.result(imported, () => renderImported({ ...imported, gone: [] }, cli.colours, [next]));
  return imported.ok ? 0 : 1;
}

export const importCommand: Command<Flags> = {
  usage: 'import',
  summary: 'write manifests from an org, or from Salesforce DX XML',
  options: [
    ...selectionOptions(),
    viaOption().conflicts('dx'),
    preferOption(),
    option('--dx <dir>', 'read the XML below this directory, offline; with no selection, all of it'),
  ],
  examples: [
    'import --env prod --all',
    'import --env uat --dashboard "Revenue Overview" --notifications',
    'import --dx force-app',
  ],
  async run(cli, flags) {
    if (flags.dx !== undefined) return fromDx(cli, flags.dx, flags);
    const [{ withManifests }, { importFrom }] = await Promise.all([
      import('../../engine/commands.js'),
      import('../../engine/import/import.js'),
    ]);
    const selection = await selectionFrom(flags);
    const imported = await withManifests(cli.workspace(), (ready) => importFrom(ready, selection, flags), {
      allowEmpty: true,
    });
    const next = `Commit the files, with the merge base in sfplan.base/. Now run \`sfplan apply --env ${imported.environment}\`: an apply records the baseline that drift is measured from.`;
    cli.result(imported, () => renderImported(imported, cli.colours, [next]));
    if (cli.format === 'json' && imported.ok) cli.say(next);
    return imported.ok ? 0 : 1;
  },
};
