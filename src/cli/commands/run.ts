import { extname } from 'node:path';
import { SfplanError } from '../../core/diagnostics.js';
import { inWords } from '../../core/words.js';
import type { Finder, Found } from '../../engine/data/find.js';
import type { ReportRun } from '../../engine/data/run-report.js';
import { writeFile } from '../../manifest/files.js';
import { renderJson } from '../../render/printable.js';
import { type Colours, colours } from '../../render/text.js';
import { autoApprove, type Cli, type Command, option, repeatable } from '../command.js';

type Flags = {
  live?: boolean;
  async?: boolean;
  filter?: string[];
  out?: string;
  listRuns?: boolean;
  showRun?: string;
  deleteRun?: string;
  runAs?: string;
  sticky?: boolean;
  autoApprove?: boolean;
};

type Job = { cli: Cli; flags: Flags; format: string; finder: Finder; found: Found };

/** A result, before a format is chosen. With a `problem`, it is not all that was asked for. */
type Output = Buffer | { value: object; text(c: Colours): string; problem?: string };

const FORMATS = ['text', 'json', 'csv', 'xlsx'];

/** What each way to use the command takes, beside --out and --auto-approve. */
const USES = {
  'a dashboard': { takes: ['live', 'filter', 'runAs', 'sticky'], formats: ['text', 'json'] },
  '--list-runs': { takes: ['live', 'listRuns'], formats: ['text', 'json'] },
  '--show-run': { takes: ['live', 'showRun'], formats: ['text', 'json', 'csv'] },
  '--delete-run': { takes: ['live', 'deleteRun'], formats: ['text', 'json'] },
  '--format xlsx': { takes: ['live'], formats: ['xlsx'] },
  'a report': { takes: ['live', 'async', 'filter'], formats: FORMATS },
};

function useOf(address: string, flags: Flags, format: string): keyof typeof USES {
  if (/^dashboard\//i.test(address)) return 'a dashboard';
  if (flags.listRuns) return '--list-runs';
  if (flags.showRun !== undefined) return '--show-run';
  if (flags.deleteRun !== undefined) return '--delete-run';
  return format === 'xlsx' ? '--format xlsx' : 'a report';
}

function checkUsage(address: string, flags: Flags, format: string): void {
  const use = useOf(address, flags, format);
  const { takes, formats } = USES[use];
  const odd = Object.keys(flags).find((flag) => ![...takes, 'out', 'autoApprove'].includes(flag));
  const refuse = (message: string): never => {
    throw new SfplanError('usage', message);
  };
  if (odd) refuse(`--${odd.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`)} does not go with ${use}.`);
  if (!formats.includes(format)) refuse(`--format ${format} does not go with ${use}. Use ${inWords(formats, 'or')}.`);
  if (format === 'xlsx' && !flags.out) refuse('A workbook needs a file: add --out FILE.');
}

async function figures({ cli, format }: Job, ran: ReportRun): Promise<Output> {
  const { renderReport, TRUNCATED } = await import('../../render/results.js');
  const { renderCsv } = await import('../../render/csv.js');
  if (ran.truncated && !ran.problem) cli.say(TRUNCATED);
  return { value: ran, problem: ran.problem, text: (c) => (format === 'csv' ? renderCsv(ran) : renderReport(ran, c)) };
}

async function report(job: Job): Promise<Output> {
  const { flags, format, finder, found } = job;
  const { runReport, workbookOf } = await import('../../engine/data/run-report.js');
  const { parseFilter } = await import('../../engine/data/report-filters.js');
  if (format === 'xlsx') return workbookOf(finder, found, flags);
  const options = {
    ...flags,
    details: format === 'csv',
    everyRow: format !== 'text',
    filters: flags.filter?.map(parseFilter),
  };
  return figures(job, await runReport(finder, found, options));
}

async function pastRuns(job: Job): Promise<Output> {
  const { cli, flags, finder, found } = job;
  const past = await import('../../engine/data/past-runs.js');
  const { renderPastRuns } = await import('../../render/results.js');
  const { address } = found;
  if (flags.showRun !== undefined)
    return figures(job, await past.fetchPastRun(finder.session, found, flags.showRun, job.format !== 'text'));
  if (flags.deleteRun !== undefined) {
    const deleted = await past.deletePastRun(finder.session, found, flags.deleteRun, cli.approval(flags.autoApprove));
    return { value: { address, deleted }, text: () => 'The run is deleted.\n' };
  }
  const runs = await past.pastRuns(finder.session, found);
  return { value: { address, runs }, text: () => renderPastRuns(runs) };
}

async function dashboard({ cli, flags, finder, found }: Job): Promise<Output> {
  const { runDashboard } = await import('../../engine/data/run-dashboard.js');
  const { renderDashboard } = await import('../../render/results.js');
  const options = { ...flags, filters: flags.filter, approval: cli.approval(flags.autoApprove) };
  const ran = await runDashboard(finder, found, options);
  return { value: ran, text: (c) => renderDashboard(ran, c) };
}

export const run: Command<Flags> = {
  usage: 'run <address>',
  summary: "run a report, saved or not, or show a dashboard's results",
  formats: FORMATS,
  options: [
    repeatable('--filter <filter>', 'narrow a report ("AMOUNT>=5000") or choose a dashboard\'s option ("Region=East")'),
    option('--live', "run the org's copy of a report, not its manifest"),
    option('--async', 'run a saved report in the background, and wait for it'),
    option('--out <file>', 'write the result to a file, whose ending can stand for --format'),
    option('--list-runs', "list a report's asynchronous runs of the last 24 hours"),
    option('--show-run <id>', 'show the result of one of them'),
    option('--delete-run <id>', 'delete one of them'),
    option('--run-as <username>', 'view a team dashboard as this user'),
    option('--sticky', 'have the dashboard open with these filters for you'),
    autoApprove(),
  ],
  examples: [
    'run report/Open_Pipeline --filter "AMOUNT>=5000"',
    'run report/Open_Pipeline --live --out pipeline.csv',
    'run dashboard/Revenue_Overview --filter "Region=East"',
  ],
  async run(cli, flags, [address = '']) {
    const ending = extname(flags.out ?? '').toLowerCase();
    const format = (!cli.flags.format && FORMATS.find((name) => `.${name}` === ending)) || cli.format;
    checkUsage(address, flags, format);
    const use = useOf(address, flags, format);
    const work = use === 'a dashboard' ? dashboard : use.includes('-run') ? pastRuns : report;
    const { withFinder } = await import('../../engine/data/find.js');
    const output = await withFinder(cli.workspace(), (finder) =>
      work({ cli, flags, format, finder, found: finder.find(address, ['report', 'dashboard']) }),
    );
    const content = (c: Colours): string | Buffer => {
      if (Buffer.isBuffer(output)) return output;
      return format === 'json' ? renderJson({ formatVersion: 1, ...output.value }) : output.text(c);
    };
    const problem = Buffer.isBuffer(output) ? undefined : output.problem;
    if (!flags.out) cli.print(content(cli.colours));
    else if (!problem) await writeFile(cli.outPath(flags.out), content(colours(false)));
    if (problem) cli.say(problem);
    if (flags.out) cli.say(problem ? `${flags.out} was not written.` : `Wrote ${flags.out}.`);
    return problem ? 1 : 0;
  },
};
