import type { Imported } from '../../engine/import/import.js';
import { renderImported } from '../../render/imported.js';
import { type Command, option } from '../command.js';
import { type ApplyFlags, applyOptions, printApplied, runApply } from '../plans.js';
import { type SelectionFlags, selectionFrom, selectionOptions } from '../selection.js';

export const promote: Command<SelectionFlags & ApplyFlags & { from: string; to: string }> = {
  usage: 'promote',
  summary: 'import a selection from one org, then plan and apply it to another',
  options: [
    option('--from <env>', 'the environment to read; it is never written').makeOptionMandatory(),
    option('--to <env>', 'the environment to apply to').makeOptionMandatory(),
    ...selectionOptions(),
    ...applyOptions(),
  ],
  examples: [
    'promote --from uat --to prod --dashboard Revenue_Overview',
    'promote --from uat --to prod --folder Revenue --auto-approve',
  ],
  async run(cli, flags) {
    const engine = await import('../../engine/import/promote.js');
    const onImported = (imported: Imported): void => {
      const [stream, colours] =
        cli.format === 'json' ? [cli.terminal.stderr, cli.messageColours] : [cli.terminal.stdout, cli.colours];
      stream.write(`${renderImported(imported, colours, ['The files are left for you to commit.'])}\n`);
    };
    const promotion = { from: cli.workspace(flags.from), selection: await selectionFrom(flags), onImported };
    return printApplied(
      cli,
      await runApply(cli, cli.workspace(flags.to), flags, (to, options) => engine.promote(to, promotion, options)),
    );
  },
};
