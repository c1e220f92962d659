import type { Sheet } from '../render/questions.js';
import type { Cli } from './command.js';

export const SHEET_FORMATS = ['text', 'json', 'csv'];

/** Prints `value` as JSON, or its table as text or CSV. Beside CSV, the notes go to standard error. */
export async function printSheet<Row>(cli: Cli, value: object, sheet: Sheet<Row>): Promise<void> {
  const { asides, renderSheet, renderSheetCsv } = await import('../render/questions.js');
  if (cli.format !== 'csv') return cli.result(value, () => renderSheet(sheet, cli.colours));
  cli.print(renderSheetCsv(sheet));
  for (const line of asides(sheet)) cli.say(line);
}
