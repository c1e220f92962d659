import { SfplanError } from '../../core/diagnostics.js';
import { type Command, option } from '../command.js';

// The org leaves these out without a word, and no call says how many there are.
const unseen = [{ message: 'Report types and fields that this user may not use are left out.' }];

export const types: Command<{ search?: string; common?: boolean }> = {
  usage: 'types [name...]',
  summary: "list the org's report types, or one type's columns, values and operators",
  options: [
    option('--search <words>', 'only the types, or the columns, whose name or label has these words'),
    option('--common', 'name two or more reports: list the fields that could share a dashboard filter'),
  ],
  examples: ['types --search opportunit', 'types Opportunity', 'types --common Open_Pipeline Key_Accounts'],
  async run(cli, { search, common }, names) {
    if (common ? names.length < 2 : names.length > 1) {
      const message = common
        ? '--common compares two or more reports, as in `sfplan types --common Open_Pipeline Key_Accounts`.'
        : 'Name one report type. Did you mean --common, which compares reports?';
      throw new SfplanError('usage', message);
    }
    const engine = await import('../../engine/data/types.js');
    const render = await import('../../render/report-types.js');
    const { withFinder } = await import('../../engine/data/find.js');
    const [name] = names;
    if (common) {
      const fields = await withFinder(cli.workspace(), (finder) => engine.commonFields(finder, names, search));
      cli.result({ fields, unseen }, () => render.renderSharedFields(fields, cli.colours));
    } else if (name === undefined) {
      const listed = await cli.withSession(({ org }) => engine.searchTypes(org, search));
      cli.result({ types: listed, unseen }, () => render.renderTypes(listed));
    } else {
      const type = await cli.withSession(({ org }) => engine.describeType(org, name, search));
      cli.result({ ...type, unseen }, () => render.renderType(type, cli.colours));
    }
    if (cli.format === 'text') for (const { message } of unseen) cli.say(message);
    return 0;
  },
};
