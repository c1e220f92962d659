import { inWords } from '../../core/words.js';
import { printable } from '../../render/printable.js';
import { autoApprove, type Command } from '../command.js';

export const forget: Command<{ autoApprove?: boolean }> = {
  usage: 'forget <address...>',
  summary: 'stop managing a resource, and leave it in the org',
  options: [autoApprove()],
  examples: ['forget report/Open_Pipeline --env prod'],
  async run(cli, flags, addresses) {
    const maintain = await import('../../engine/admin/maintain.js');
    const forgotten = await cli.withSession((session) =>
      maintain.forget(session, addresses, cli.approval(flags.autoApprove)),
    );
    const told = `Forgot ${inWords(forgotten)}. Nothing was deleted. A manifest that is still there adopts its resource again.`;
    return cli.result({ forgotten }, () => `${printable(told)}\n`);
  },
};
