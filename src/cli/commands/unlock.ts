import { printable } from '../../render/printable.js';
import { autoApprove, type Command } from '../command.js';

export const unlock: Command<{ autoApprove?: boolean }> = {
  usage: 'unlock',
  summary: "free a dead run's lock",
  options: [autoApprove()],
  examples: ['unlock --env prod'],
  async run(cli, flags) {
    const maintain = await import('../../engine/admin/maintain.js');
    const holder = await cli.withSession((session) => maintain.unlock(session, cli.approval(flags.autoApprove)));
    return cli.result({ freed: holder !== undefined, holder }, () =>
      holder ? `${printable(`Freed the lock of ${holder}.`)}\n` : 'The project is not locked.\n',
    );
  },
};
