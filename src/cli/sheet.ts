import type { Sheet } from '../render/questions.js';
import type { Cli } from './command.js';

export const SHEET_FORMATS = ['text', 'json', 'csv'];

/**
 * Prints `value` as JSON, or its table as text or CSV. Beside CSV, the notes go to standard error.
 * Gives the exit code: a pipeline must not take an answer with a failed read for a whole one.
 */
export async function printSheet<Row>(cli: Cli, value: object, sheet: Sheet<Row>): Promise<number> {
  const { asides, renderSheet, renderSheetCsv } = await import('../render/questions.js');
  if (cli.format === 'csv') {
    cli.print(renderSheetCsv(sheet));
    for (const line of asides(sheet)) cli.say(line);
  } else cli.result(value, () => renderSheet(sheet, cli.colours));
  if (!sheet.unseen?.some(({ failed }) => failed)) return 0;
  cli.say('This answer is incomplete: a part of the org could not be read.');
  return 1;
}
