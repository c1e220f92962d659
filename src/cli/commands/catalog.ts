import { writeFile } from '../../manifest/files.js';
import { renderJson } from '../../render/printable.js';
import { type Command, option } from '../command.js';
import { reporter } from '../progress.js';

type Flags = { dx?: string; out?: string; offline?: boolean; allSubscriptions?: boolean };

/** By the file's ending, else by --format, else the page. */
const formatOfFile = (file: string, format: string): string =>
  /\.(json|csv|html)$/.exec(file.toLowerCase())?.[1] ?? (format === 'text' ? 'html' : format);

export const catalog: Command<Flags> = {
  usage: 'catalog',
  summary: 'write one page of all reports and dashboards, with what is duplicated, unused or broken',
  options: [
    option('--out <file>', 'write the page here; or, to a .csv or .json file, the clean-up list'),
    option('--dx <dir>', 'show the Salesforce DX files below this directory, with no org and no sfplan.yaml'),
    option('--offline', "with --env: show that environment's manifests, and not its org").conflicts('dx'),
    option('--all-subscriptions', "list every user's subscriptions, even in an org of over 250 users"),
  ],
  formats: ['text', 'json', 'csv', 'html'],
  examples: [
    'catalog --env prod --out catalog.html',
    'catalog --dx force-app --out catalog.html',
    'catalog --env prod --format csv',
  ],
  async run(cli, flags) {
    const { dx, out } = flags;
    const path = out === undefined ? undefined : cli.outPath(out);
    const { makeCatalog, withoutDefinitions } = await import('../../engine/catalog/catalog.js');
    const { cleanupSheet } = await import('../../render/catalog.js');
    const sheets = await import('../../render/questions.js');
    const full = await makeCatalog(
      { ...flags, environment: cli.flags.env, dx: dx === undefined ? undefined : { dir: cli.path(dx), shown: dx } },
      { project: cli.project, host: cli.terminal.host, emit: reporter(cli.terminal.stderr) },
    );
    const sheet = cleanupSheet(full);
    async function rendered(format: string): Promise<string> {
      if (format === 'json') return renderJson({ formatVersion: 1, ...withoutDefinitions(full) });
      if (format === 'csv') return sheets.renderSheetCsv(sheet);
      return (await import('../../render/html/catalog/index.js')).renderCatalogHtml(full);
    }

    const written = path && formatOfFile(path, cli.format);
    if (path && written) await writeFile(path, await rendered(written));
    if (cli.format === 'text') {
      const next = out ? `Wrote ${out}.` : 'For a page to open and send, add --out catalog.html.';
      cli.print(
        sheets.renderSheet(
          { ...sheet, rows: out ? [] : sheet.rows, notes: [...(sheet.notes ?? []), next] },
          cli.colours,
        ),
      );
    } else {
      if (cli.format !== written) cli.print(await rendered(cli.format));
      if (cli.format !== 'json') for (const line of sheets.asides(sheet)) cli.say(line);
    }
    if (!full.ok) cli.say('This catalogue is incomplete: something could not be read.');
    return full.ok ? 0 : 1;
  },
};
