import type { ImportedAndReplaced } from '../../engine/replace/import-first.js';
import type { Replacement } from '../../engine/replace/rules.js';
import { type Cli, type Command, option } from '../command.js';

type Flags = Replacement & { dx?: string; dryRun?: boolean; import?: boolean };

async function replaced(cli: Cli, flags: Flags): Promise<ImportedAndReplaced> {
  const options = { ...flags, dir: cli.dir, dx: flags.dx && cli.path(flags.dx) };
  if (!flags.import) return (await import('../../engine/replace/replace.js')).replaceIn(options);
  return (await import('../../engine/replace/import-first.js')).importAndReplace(cli.workspace(), options);
}

export const replace: Command<Flags> = {
  usage: 'replace',
  summary: 'put one field, value or user in place of another, in manifests or DX files',
  options: [
    option('--column <name>', 'the field to replace, as Object.Field; with --value, the column that has the value'),
    option('--value <old>', 'the whole value to replace in that column'),
    option('--user <username>', 'the user to replace in runAs, shares and recipients'),
    option('--with <new>', 'what takes its place').makeOptionMandatory(),
    option('--dx <dir>', 'also edit the XML below this directory (default with no sfplan.yaml: all of the DX project)'),
    option('--import', "first import the org's items that use the field and have no manifest"),
    option('--dry-run', 'show the edits, and write nothing'),
  ],
  examples: [
    'replace --column Account.Region__c --with Account.Territory__c',
    'replace --column Account.Region__c --value EMEA --with Europe --dry-run',
    'replace --user lead@example.com --with ops@example.com',
    'replace --column Account.Region__c --with Account.Territory__c --import --env prod',
  ],
  async run(cli, flags) {
    const { renderReplaced } = await import('../../render/replaced.js');
    const { renderImported } = await import('../../render/imported.js');
    const result = await replaced(cli, flags);
    const { imported, diagnostics, dryRun } = result;
    cli.complain(diagnostics);
    const first = imported
      ? `${renderImported(imported, cli.colours, dryRun ? ['This is a dry run, so the import was not written.'] : [])}\n`
      : '';
    return cli.result(result, () => first + renderReplaced(result, cli.colours));
  },
};
