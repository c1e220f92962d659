import { printable } from '../../render/printable.js';
import type { Command } from '../command.js';

export const copy: Command = {
  usage: 'copy <address> <new-name>',
  summary: 'make a new manifest from an existing one, offline',
  examples: ['copy report/Open_Pipeline Open_Pipeline_EMEA'],
  async run(cli, _flags, [from = '', name = '']) {
    const copied = await (await import('../../manifest/copy.js')).copyManifest(cli.project(), from, name);
    cli.complain(copied.diagnostics);
    return cli.result(copied, () => `${printable(`Wrote ${copied.address} to ${copied.file}. Edit it, then plan.`)}\n`);
  },
};
