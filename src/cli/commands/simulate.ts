import { once } from 'node:events';
import { type Command, wholeNumber } from '../command.js';

export const simulate: Command<{ port?: number; latency?: number }> = {
  usage: 'simulate',
  summary: 'serve the simulator on loopback until interrupted',
  options: [
    wholeNumber('--port <port>', 'the port (default: any free one)', 0, 65_535),
    wholeNumber('--latency <ms>', 'delay to add to each request', 0),
  ],
  examples: ['simulate --port 8080', 'simulate --env local --latency 100'],
  async run(cli, { port, latency: latencyMs }) {
    const { serveSimulator } = await import('../../engine/admin/simulate.js');
    const simulator = await serveSimulator(cli.dir, cli.environmentName, { port, latencyMs });
    const interrupted = once(cli.terminal.catchInterrupt(), 'abort');
    const { url, token, orgId, variables } = simulator;
    cli.say(
      `The simulator is at ${url}. It is not Salesforce, and its token opens nothing else. To use it from another shell:`,
    );
    cli.result({ url, token, orgId }, () =>
      Object.entries(variables)
        .map(([name, value]) => `export ${name}='${value}'\n`)
        .join(''),
    );
    await interrupted;
    await simulator.close();
    return 0;
  },
};
