import { isError } from '../../core/diagnostics.js';
import { count, inWords } from '../../core/words.js';
import type { Command } from '../command.js';

export const validate: Command = {
  usage: 'validate',
  summary: 'check the manifests offline, for every environment',
  examples: ['validate', 'validate --env prod --format json'],
  async run(cli) {
    const { validateProject } = await import('../../manifest/validate-project.js');
    // SFPLAN_ENV is a default for the commands that need one org; it does not narrow this check.
    const validation = await validateProject(cli.project(), cli.flags.env);
    const { ok, resources, environments, diagnostics } = validation;
    const verdict = ok ? [] : [`Found ${count(diagnostics.filter(isError).length, 'error')}.`];
    cli.complain(diagnostics, verdict);
    return cli.result(validation, () =>
      ok ? `Valid: ${count(resources, 'manifest')}, for ${inWords(environments)}.\n` : '',
    );
  },
};
