// Experiments on how the org writes and reads the values of filters.

import { parseAmount } from '../../kinds/filters/numbers.js';
import { orRefused } from '../../salesforce/errors.js';
import { defaultLocale, hasDecimalComma } from '../../salesforce/locale.js';
import { reportType } from '../../salesforce/report-types.js';
import { cannotTell, type Experiment, type Lab } from './lab.js';
import { respelled } from './reports.js';

const keyOf = (locale: string): string => locale.replace('-', '_');

/** A number with a fraction, as it comes back from whichever spelling the org reads rightly. */
async function fraction(lab: Lab): Promise<{ sent: string; answer: string }> {
  for (const sent of ['1.5', '"1,5"']) {
    const answer = await respelled(lab, 'AMOUNT', sent).catch(orRefused);
    if (answer && parseAmount(answer.replaceAll('"', ''))?.digits === '1.5') return { sent, answer };
  }
  return cannotTell('The org read neither 1.5 nor 1,5 as one and a half.');
}

export const LOCALE_EXPERIMENTS: Record<string, Experiment> = {
  userLocale: async ({ org }) => keyOf(org.user.locale),
  orgLocale: async ({ org }) => keyOf(await defaultLocale(org)),
  async valueLocale(lab) {
    const mine = hasDecimalComma(lab.org.user.locale);
    if (mine === hasDecimalComma(await defaultLocale(lab.org)))
      cannotTell("Your locale and the org's write numbers alike.");
    return (await fraction(lab)).answer.includes(',') === mine ? 'caller' : 'org';
  },
  async sentNumbers(lab) {
    const { sent, answer } = await fraction(lab);
    if (!answer.includes(',')) cannotTell('The org writes numbers with a decimal point.');
    return sent === '1.5' ? 'plain' : 'locale';
  },
  async relativeDates(lab) {
    const answer = await respelled(lab, 'CLOSE_DATE', 'LAST_N_DAYS:45');
    return answer === 'LAST_N_DAYS:45' ? 'asSent' : /^last 45 days$/i.test(answer) ? 'english' : 'translated';
  },
  async picklistSpelling(lab) {
    const values = (await reportType(lab.org, 'Opportunity'))?.columns.get('STAGE_NAME')?.values;
    const [name = '', label] =
      values?.find(([first, second]) => first !== second) ?? cannotTell('No stage has a label other than its name.');
    return (await respelled(lab, 'STAGE_NAME', name)) === label ? 'label' : 'name';
  },
};
