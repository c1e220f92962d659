import { writeFile } from '../../manifest/files.js';
import { autoApprove, type Command, option } from '../command.js';

export const test: Command<{ live?: boolean; junit?: string; refresh?: boolean; autoApprove?: boolean }> = {
  usage: 'test [address...]',
  summary: "run the reports' checks, and look for dashboard widgets in error",
  options: [
    option('--live', "check the org's copy of each report, not its manifest"),
    option('--junit <file>', 'also write the results as JUnit XML'),
    option('--refresh', 'first refresh each dashboard that has a widget with no data or in error'),
    autoApprove(),
  ],
  examples: ['test --env uat', 'test report/Open_Pipeline', 'test --env prod --live --junit checks.xml'],
  async run(cli, flags, addresses) {
    const { testProject } = await import('../../engine/data/test.js');
    const { renderJunit, renderTested } = await import('../../render/tested.js');
    const options = { ...flags, approval: cli.approval(flags.autoApprove) };
    const tested = await testProject(cli.workspace(), addresses, options);
    if (flags.junit) await writeFile(cli.outPath(flags.junit), renderJunit(tested));
    return cli.result(tested, () => renderTested(tested, cli.colours));
  },
};
