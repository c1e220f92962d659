import { renderImported } from '../../render/imported.js';
import type { Command } from '../command.js';
import { type PreferFlags, preferOption, type SelectionFlags, selectionFrom, selectionOptions } from '../selection.js';

export const importCommand: Command<SelectionFlags & PreferFlags> = {
  usage: 'import',
  summary: 'write manifests from an org',
  options: [...selectionOptions(), preferOption()],
  examples: ['import --env prod --all', 'import --env uat --dashboard "Revenue Overview" --notifications'],
  async run(cli, flags) {
    const [{ withManifests }, { importFrom }] = await Promise.all([
      import('../../engine/commands.js'),
      import('../../engine/import/import.js'),
    ]);
    const selection = await selectionFrom(flags);
    const { imported } = await withManifests(
      cli.workspace(),
      (ready) => importFrom(ready, selection, { prefer: flags.prefer }),
      {
        allowEmpty: true,
      },
    );
    const next = `Commit the files, with the merge base in sfplan.base/. Now run \`sfplan apply --env ${imported.environment}\`: an apply records the baseline that drift is measured from.`;
    cli.result(imported, () => renderImported(imported, cli.colours, [next]));
    if (cli.format === 'json' && imported.ok) cli.say(next);
    return imported.ok ? 0 : 1;
  },
};
