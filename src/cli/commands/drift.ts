import { isError } from '../../core/diagnostics.js';
import { count } from '../../core/words.js';
import { shown } from '../../render/lines.js';
import { diagnosticLines, driftText, paragraphs, section } from '../../render/text.js';
import type { Command } from '../command.js';
import { refresh, target } from '../plans.js';

export const drift: Command<{ target?: string[]; refresh?: boolean }> = {
  usage: 'drift',
  summary: 'list the edits made in the org since the last apply; exit 2 if there are any',
  options: [target(), refresh()],
  examples: ['drift --env prod', 'drift --env prod --format json'],
  async run(cli, flags) {
    const { withManifests } = await import('../../engine/commands.js');
    const { findDrift } = await import('../../engine/admin/inventory.js');
    const { changes, ...report } = await withManifests(cli.workspace(), (ready) =>
      findDrift(ready, { ...flags, targets: flags.target }),
    );
    const { colours: c } = cli;
    const found = report.drift.length;
    const isWhole = !report.diagnostics.some(isError);
    const verdict =
      found > 0
        ? `Drift on ${count(found, 'resource')}. \`sfplan pull\` brings edits into the manifests, and \`sfplan apply --overwrite ADDRESS\` undoes one.`
        : `No drift${isWhole ? '' : ' in what could be read'}.`;
    const strays = report.unmanaged.map(({ address, label, folder }) =>
      shown(`? ${address} ("${label}", in ${folder})`),
    );
    cli.result(report, () =>
      paragraphs(
        section(c, 'Drift', driftText(c, report.drift, { changes })),
        section(c, 'In managed folders, and not managed', strays),
        diagnosticLines(c, report.diagnostics),
        [c.bold(verdict)],
      ),
    );
    if (!isWhole) return 1;
    return found > 0 ? 2 : 0;
  },
};
