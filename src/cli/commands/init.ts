import { inWords } from '../../core/words.js';
import { printable } from '../../render/printable.js';
import type { Command } from '../command.js';

export const init: Command = {
  usage: 'init',
  summary: 'write a starter project, with a simulator and each org that the Salesforce CLI knows',
  examples: ['init', '-C reports init'],
  async run(cli) {
    const made = await (await import('../../engine/admin/init.js')).init(cli.dir, cli.terminal.host);
    const heading = printable(`Created the project ${made.project}, with environments ${inWords(made.environments)}.`);
    const files = made.files.map((file) => `  ${file}\n`).join('');
    return cli.result(made, () => `${heading}\n${files}\nNext: sfplan apply --env local\n`);
  },
};
