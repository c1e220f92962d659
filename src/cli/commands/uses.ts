import { SfplanError } from '../../core/diagnostics.js';
import type { Question, UsesAnswer } from '../../engine/admin/questions/uses.js';
import { type Cli, type Command, option } from '../command.js';
import { printSheet, SHEET_FORMATS } from '../sheet.js';

const SUBJECTS = ['column', 'type', 'report', 'user'] as const;

type Flags = { [about in Question['about']]?: string[] } & {
  offline?: boolean;
  allSubscriptions?: boolean;
  detailedExitcode?: boolean;
};

// Collected, so that a second name is refused and not quietly taken in place of the first.
const subject = (flags: string, description: string): ReturnType<typeof option> =>
  option(flags, description).argParser((name, earlier: string[] = []) => [...earlier, name.trim()]);

function questionIn(flags: Flags): Question {
  const [question, ...others] = SUBJECTS.flatMap((about) => (flags[about] ?? []).map((name) => ({ about, name })));
  if (question?.name && others.length === 0) return question;
  throw new SfplanError(
    'usage',
    'Name one thing, with --column, --type, --report or --user, as in `sfplan uses --column AMOUNT`.',
  );
}

async function answerTo(cli: Cli, question: Question, { offline, allSubscriptions }: Flags): Promise<UsesAnswer> {
  if (offline) {
    const { usesInManifests } = await import('../../engine/admin/questions/in-manifests.js');
    const environments = cli.environmentName ? [cli.workspace().environment] : cli.project().environments;
    return usesInManifests(cli.project(), environments, question);
  }
  const { usesInOrg } = await import('../../engine/admin/questions/in-org.js');
  return cli.withSession((session) => usesInOrg(session, question, { everyOwner: allSubscriptions }));
}

export const uses: Command<Flags> = {
  usage: 'uses',
  summary: 'find what depends on a field, a report type, a report or a user',
  options: [
    subject('--column <name>', 'the reports that use this field, and what is downstream of them'),
    subject('--type <name>', 'the reports of this report type, and what is downstream of them'),
    subject('--report <name>', 'the dashboards and subscriptions that use this report'),
    subject('--user <username>', 'what would break if this user left'),
    option('--offline', 'search the manifests alone, with no sign-in; without --env, for every environment'),
    option('--all-subscriptions', "list every user's subscriptions, even in an org of over 250 users").conflicts(
      'offline',
    ),
    option('--detailed-exitcode', 'exit 2 when something is found'),
  ],
  formats: SHEET_FORMATS,
  examples: [
    'uses --column Opportunity.Region__c --env prod',
    'uses --user lead@example.com --format csv',
    'uses --column AMOUNT --offline --detailed-exitcode',
  ],
  async run(cli, flags) {
    const question = questionIn(flags);
    const [answer, render] = await Promise.all([answerTo(cli, question, flags), import('../../render/questions.js')]);
    const summary = render.usesSummary(
      answer.uses,
      `${question.about} ${question.name.replace(/^report(-type)?\//i, '')}`,
    );
    const sheet = { ...answer, columns: render.USE_COLUMNS, rows: answer.uses, summary };
    const code = await printSheet(cli, { [question.about]: question.name, ...answer }, sheet);
    return code || (flags.detailedExitcode && answer.uses.length > 0 ? 2 : 0);
  },
};
