import { printable } from '../../render/printable.js';
import { diagnosticLines, paragraphs } from '../../render/text.js';
import type { Command } from '../command.js';

export const copy: Command = {
  usage: 'copy <address> <new-name>',
  summary: 'make a new manifest from an existing one, offline',
  examples: ['copy report/Open_Pipeline Open_Pipeline_EMEA'],
  async run(cli, _flags, [from = '', name = '']) {
    const copied = await (await import('../../manifest/copy.js')).copyManifest(cli.project(), from, name);
    if (copied.diagnostics.length > 0)
      cli.terminal.stderr.write(paragraphs(diagnosticLines(cli.messageColours, copied.diagnostics)));
    cli.result(copied, () => `${printable(`Wrote ${copied.address} to ${copied.file}. Edit it, then plan.`)}\n`);
    return 0;
  },
};
