import { renderPulled } from '../../render/imported.js';
import type { Command } from '../command.js';
import { refresh, target } from '../plans.js';
import { preferOption, type SelectionFlags } from '../selection.js';

export const pull: Command<Pick<SelectionFlags, 'prefer'> & { target?: string[]; refresh?: boolean }> = {
  usage: 'pull',
  summary: 'merge the edits made in the org into the manifests',
  options: [target(), refresh(), preferOption()],
  examples: ['pull --env prod', 'pull --env prod --target report/Open_Pipeline'],
  async run(cli, flags) {
    const { withManifests } = await import('../../engine/commands.js');
    const engine = await import('../../engine/pull/pull.js');
    const pulled = await withManifests(cli.workspace(), (ready) =>
      engine.pull(ready, { ...flags, targets: flags.target }),
    );
    return cli.result(pulled, () => renderPulled(pulled, cli.colours));
  },
};
