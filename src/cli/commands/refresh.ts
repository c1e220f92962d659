import { printable } from '../../render/printable.js';
import { autoApprove, type Command, option, repeatable } from '../command.js';

export const refresh: Command<{ filter?: string[]; runAs?: string; autoApprove?: boolean }> = {
  usage: 'refresh <address...>',
  summary: 'refresh dashboards, and wait for them',
  options: [
    repeatable('--filter <filter>', 'refresh the data behind this option ("Region=East")'),
    option('--run-as <username>', 'refresh a team dashboard as this user'),
    autoApprove(),
  ],
  examples: ['refresh dashboard/Revenue_Overview --env prod --auto-approve'],
  async run(cli, flags, addresses) {
    const { withFinder } = await import('../../engine/data/find.js');
    const { refreshDashboards } = await import('../../engine/data/refresh.js');
    const options = { filters: flags.filter, runAs: flags.runAs, approval: cli.approval(flags.autoApprove) };
    const results = await withFinder(cli.workspace(), (finder) => refreshDashboards(finder, addresses, options));
    const ok = results.every(({ status }) => status === 'refreshed');
    const lines = results.map(
      ({ address, status, message }) => `${address} ${status}${message ? `: ${message}` : '.'}`,
    );
    return cli.result({ ok, results }, () => `${lines.map(printable).join('\n')}\n`);
  },
};
