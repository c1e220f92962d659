import { inWords } from '../../core/words.js';
import { printable } from '../../render/printable.js';
import { autoApprove, type Command } from '../command.js';

export const forget: Command<{ autoApprove?: boolean }> = {
  usage: 'forget <address...>',
  summary: 'stop managing a resource, and leave it in the org',
  options: [autoApprove()],
  examples: ['forget report/Open_Pipeline --env prod'],
  async run(cli, flags, addresses) {
    const [maintain, { withSession }] = await Promise.all([
      import('../../engine/admin/maintain.js'),
      import('../../engine/session.js'),
    ]);
    const forgotten = await withSession(cli.workspace(), (session) =>
      maintain.forget(session, addresses, cli.approval(flags.autoApprove)),
    );
    cli.result(
      { forgotten },
      () =>
        `${printable(`Forgot ${inWords(forgotten)}.`)} Nothing was deleted. A manifest that is still there adopts its resource again.\n`,
    );
    return 0;
  },
};
