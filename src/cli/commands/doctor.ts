import { autoApprove, type Command, option } from '../command.js';

export const doctor: Command<{ probe?: boolean; autoApprove?: boolean }> = {
  usage: 'doctor',
  summary: 'check sign-in, permissions, the ledger and quotas',
  options: [
    option('--probe', 'instead, learn how the API behaves here, with throwaway items; never in production'),
    autoApprove(),
  ],
  examples: ['doctor --env prod', 'doctor --env uat --probe'],
  async run(cli, flags) {
    const { renderCheckup, renderProbed } = await import('../../render/doctor.js');
    if (!flags.probe) {
      const found = await (await import('../../engine/doctor/checkup.js')).checkup(cli.workspace());
      return cli.result(found, () => renderCheckup(found, cli.colours));
    }
    const { probe } = await import('../../engine/doctor/probe.js');
    const probed = await cli.withSession((session) =>
      probe(session, cli.approval(flags.autoApprove), cli.terminal.catchInterrupt),
    );
    return cli.result(probed, () => renderProbed(probed, cli.colours));
  },
};
