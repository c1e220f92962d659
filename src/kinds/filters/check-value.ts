// Values that the org would refuse, or save and then match no row with.
import { error, type Finding, warning } from '../../core/diagnostics.js';
import { inWords } from '../../core/words.js';
import { thousandsSeparator } from '../../salesforce/locale.js';
import type { Org } from '../../salesforce/org.js';
import { isRecordTypeColumn } from '../../salesforce/record-types.js';
import { didYouMean } from '../../text/suggest.js';
import { itemsOf } from '../values.js';
import { type Choice, choiceNamed, choicesFor, isListed, partsOf } from './choices.js';
import { amountFromManifest } from './convert.js';
import { dayOf, instantOf, isDay } from './dates.js';
import { ambiguousSeparator, formatAmount, isPlainNotation, parseAmount } from './numbers.js';
import { englishLiteral, relativeDatesLike, relativeLiteral } from './relative-dates.js';
import { checkboxProblem, comparesWhole, type Field, isNumeric, isTemporal, type Site } from './sites.js';

const RECORD_TYPE_ID = /^012[A-Za-z\d]{12,15}$/;

const meant = (text: string | undefined): string => (text ? ` Did you mean ${text}?` : '');

function numberProblem(org: Org, column: string, { dataType }: Field, text: string): string | undefined {
  const amount = amountFromManifest(org, text);
  const refusal = `${column} holds numbers, so Salesforce may refuse "${text}".`;
  if (!amount) return refusal;
  if (!isPlainNotation(text))
    return `${refusal} Numbers are written with a decimal point in every locale.${meant(formatAmount(amount))}`;
  const { unit, digits } = amount;
  const suits = unit === '%' ? dataType === 'percent' : dataType === 'currency' && /^[A-Z]{3}$/.test(unit ?? '');
  if (unit && !suits && dataType !== 'measure')
    return `${refusal}${dataType === 'currency' ? ' Name a currency by its ISO code.' : ''}${meant(digits)}`;
  const looksGrouped = /0\D*$/.test(text) && (unit || thousandsSeparator(org.user.locale) === '.');
  if (ambiguousSeparator(text) !== '.' || !looksGrouped) return undefined;
  const readings = ['.', ','].map((thousands) => formatAmount(parseAmount(text, thousands) ?? amount));
  return `"${text}" means different numbers in different locales, and is taken as ${digits} here. Write ${readings.join(' or ')}.`;
}

function dateProblem({ user }: Org, { column, locale }: Site, { dataType }: Field, text: string): string | undefined {
  const isInstant = !Number.isNaN(instantOf(text));
  const isUsDay = locale === 'en-US' && dayOf(text, locale);
  if (isDay(text) || isUsDay || englishLiteral(text) || (isInstant && dataType === 'datetime')) return undefined;
  const [, day = '', time] = /^(\d{4}-\d\d-\d\d)[ T](\d\d:\d\d(?::\d\d)?)/.exec(text) ?? [];
  const hasTime = dataType === 'datetime' && time && /[1-9]/.test(time);
  const iso = isDay(day) ? day + (hasTime ? `T${time.padEnd(8, ':00')}Z` : '') : undefined;
  const guess = iso ?? dayOf(text, user.locale) ?? dayOf(text, 'en-GB') ?? dayOf(text, 'en-US');
  const hint = meant(guess ?? relativeLiteral(text, user.language)) || didYouMean(text, relativeDatesLike(text));
  const forms = `2026-12-31${dataType === 'datetime' ? ', 2026-12-31T09:00:00Z' : ''} or LAST_N_DAYS:7`;
  return `${column} takes dates such as ${forms}, so Salesforce may refuse or misread "${text}".${hint}`;
}

function choiceProblem(site: Site, text: string, choices: Choice[]): string | undefined {
  const { column } = site;
  if (RECORD_TYPE_ID.test(text) && !choices[0]?.id) return undefined;
  const names = choices.flatMap(({ name, aliases }) => [...aliases, name]).filter((name) => !RECORD_TYPE_ID.test(name));
  if (isListed(text, choices)) {
    if (!site.needsId || !isRecordTypeColumn(column) || choiceNamed(text, choices)?.id) return undefined;
    if (!choices[0]?.id)
      return `The org will not list its record types, so "${text}" cannot be sent as an id and may match no rows. Write its id.`;
    const candidates = choices.filter((choice) => isListed(text, [choice])).map(({ name }) => name);
    return `"${text}" is not the exact name of one record type, so it cannot be sent as an id and may match no rows. Write ${inWords(candidates, 'or')}.`;
  }
  const parts = text.split(',').map((part) => part.trim());
  const hint =
    parts.length > 1 && parts.every((part) => isListed(part, choices))
      ? ` A comma does not make a list. Did you mean [${parts.join(', ')}]?`
      : didYouMean(text, names) || ` It lists ${inWords(choices.map(({ name }) => name))}.`;
  const what = isRecordTypeColumn(column) ? 'record type' : 'value';
  return `${column} has no ${what} "${text}" in this org, so it may match no rows.${hint}`;
}

function typeProblem(org: Org, site: Site, field: Field, text: string): string | undefined {
  const [{ column, operator }, { dataType }] = [site, field];
  if (isNumeric(dataType)) return numberProblem(org, column, field, text);
  if (isTemporal(dataType)) return dateProblem(org, site, field, text);
  if (dataType === 'boolean') return checkboxProblem(column, text);
  if (dataType === 'id' && comparesWhole(operator) && !/^[A-Za-z\d]{15}([A-Za-z\d]{3})?$/.test(text))
    return `${column} holds ids, which have 15 or 18 letters and digits, so "${text}" may match no rows.`;
  return undefined;
}

/** Only a checkbox's is an error, since a picklist can hold values that it does not list. What the org holds already is not questioned. */
export async function checkSites(org: Org, sites: Site[], held: Site[]): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const site of sites) {
    const known = held.filter(({ group }) => group === site.group).flatMap(({ value }) => itemsOf(value));
    for (const [i, item] of itemsOf(site.value).entries()) {
      if (item === '' || known.includes(item)) continue;
      const path = Array.isArray(site.value) ? [...site.path, i] : site.path;
      const field = await site.field();
      const choices = await choicesFor(org, site, field);
      const [code, problems] =
        choices.length > 0
          ? ['unknown-value', partsOf(item, field).map((part) => choiceProblem(site, part.trim(), choices))]
          : ['invalid-filter', [typeProblem(org, site, field, item.trim())]];
      const finding = field.dataType === 'boolean' ? error : warning;
      for (const problem of problems) if (problem) findings.push(finding(code, path, problem));
    }
  }
  return findings;
}
