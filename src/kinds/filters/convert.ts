// Between the values in a spec, which mean the same in every org, and those that one org gives and takes.

import { SfplanError } from '../../core/diagnostics.js';
import { equal, type JsonObject } from '../../core/json.js';
import type { MapColumns } from '../../fields/places.js';
import { defaultLocale, echoOfFilter, hasDecimalComma, thousandsSeparator } from '../../salesforce/locale.js';
import type { Org } from '../../salesforce/org.js';
import { isRecordTypeColumn } from '../../salesforce/record-types.js';
import type { SpecOf } from '../kind.js';
import { spellColumnsIn } from '../spell-columns.js';
import { canonicalValue, type FilterValue, itemsOf, valueFromApi, valueToApi } from '../values.js';
import { type Choice, choiceNamed, choicesFor, partsOf } from './choices.js';
import { dayOf, inUsOrder } from './dates.js';
import {
  type Amount,
  ambiguousSeparator,
  formatAmount,
  isPlainNotation,
  parseAmount,
  unmistakable,
} from './numbers.js';
import { englishLiteral, relativeLiteral } from './relative-dates.js';
import {
  asCheckbox,
  checkboxProblem,
  comparesWhole,
  type Field,
  isNumeric,
  isTemporal,
  mapSites,
  matchesPart,
  type Site,
} from './sites.js';

/**
 * An amount as the org wrote it, which is taken to be in the user's locale. It may be in the org's default locale
 * instead, so that one is asked before 100.000 is taken for a hundred with three idle zeros.
 */
export async function amountFromOrg(org: Org, text: string): Promise<Amount | undefined> {
  const separator = ambiguousSeparator(text);
  if (!separator) return parseAmount(text);
  const usual = thousandsSeparator(org.user.locale);
  const isOdd = separator !== usual && /0\D*$/.test(text);
  return parseAmount(text, isOdd ? thousandsSeparator(await defaultLocale(org)) : usual);
}

/** An amount as a manifest wrote it. EUR 100.000 is a copy of what the org showed, if the user's locale writes so. */
export function amountFromManifest(org: Org, text: string): Amount | undefined {
  const isCopied =
    /^[A-Z]{3}/.test(text) && ambiguousSeparator(text) === '.' && thousandsSeparator(org.user.locale) === '.';
  return parseAmount(text, isCopied ? '.' : ',');
}

/** A number that came without quotes was split at its commas. That is certain only where a list makes no sense. */
function rejoined({ value, operator }: Site): string[] {
  const [first = '', ...rest] = itemsOf(value);
  const isOne = !comparesWhole(operator) || (parseAmount(first)?.unit && rest.every((item) => /^[\d.]+$/.test(item)));
  const joined = [first, ...rest].join(',');
  return isOne && parseAmount(joined) ? [joined] : itemsOf(value);
}

const eachPart = (value: FilterValue, field: Field, change: (part: string) => string): FilterValue =>
  canonicalValue(itemsOf(value).map((item) => partsOf(item, field).map(change).join(';')));

/** A record type keeps the name that the org gave, since the org is known to take that one. Only an id cannot travel. */
function portableName(text: string, choices: Choice[], { values = [] }: Field): string {
  const choice = choiceNamed(text, choices);
  if (!choice?.id) return choice?.name ?? text;
  const untranslated = values.find((names) => names.includes(text))?.[0] ?? text;
  return choice.id.startsWith(untranslated) ? choice.name : untranslated;
}

async function valueFromOrg(org: Org, site: Site): Promise<FilterValue> {
  const field = await site.field();
  if (isNumeric(field.dataType)) {
    const items = rejoined(site).map(async (item) => {
      const amount = await amountFromOrg(org, item);
      const isPortable =
        isPlainNotation(item) &&
        equal(parseAmount(item), amount) &&
        !(amount?.unit && ambiguousSeparator(item) === '.');
      return amount && !isPortable ? formatAmount(amount) : item;
    });
    return canonicalValue(await Promise.all(items));
  }
  if (isTemporal(field.dataType))
    return eachPart(site.value, field, (item) => relativeLiteral(item, org.user.language) ?? item);
  const choices = await choicesFor(org, site, field);
  return eachPart(site.value, field, (part) => portableName(part, choices, field));
}

/** Whether the org reads a number that is sent with a decimal comma. That is not on record, so it is asked, once. */
async function takesDecimalComma(org: Org, site: Site): Promise<boolean> {
  const type = await site.reportType();
  const column = [...(type?.columns.values() ?? [])].find(
    ({ dataType, filterable }) => filterable && /^(currency|double|percent)$/.test(dataType),
  );
  if (!type || !column) return false;
  return org.cached('takes a decimal comma', async () => {
    const understands = async (text: string): Promise<boolean> => {
      const echo = await echoOfFilter(org, type.name, column.name, valueToApi(text));
      return parseAmount(itemsOf(valueFromApi(echo ?? '')).join(','))?.digits === '1.5';
    };
    return !(await understands('1.5')) && (await understands('1,5'));
  });
}

/** A whole number without separators reads the same in every locale. What is no plain number goes as it was typed. */
async function numberToOrg(org: Org, site: Site, text: string): Promise<string> {
  const amount = isPlainNotation(text) && /[.,]/.test(text) && amountFromManifest(org, text);
  if (!amount || !(hasDecimalComma(org.user.locale) || hasDecimalComma(await defaultLocale(org)))) return text;
  const written = formatAmount({ ...amount, digits: unmistakable(amount.digits) });
  return written.includes('.') && (await takesDecimalComma(org, site)) ? written.replace('.', ',') : written;
}

/** An org takes any other word for false, and shows the opposite rows. Preflight cannot see a type that is yet to be deployed. */
function requireCheckboxValue({ column, value }: Site, { dataType }: Field): void {
  const problem =
    dataType === 'boolean' &&
    itemsOf(value)
      .map((item) => checkboxProblem(column, item))
      .find(Boolean);
  if (problem) throw new SfplanError('invalid-filter', problem);
}

const isoDays = (org: Org, site: Site, field: Field): FilterValue =>
  isTemporal(field.dataType)
    ? eachPart(site.value, field, (item) => dayOf(item, site.locale ?? org.user.locale) ?? item)
    : site.value;

async function valueToOrg(org: Org, site: Site): Promise<FilterValue> {
  const field = await site.field();
  requireCheckboxValue(site, field);
  if (isTemporal(field.dataType)) return isoDays(org, site, field);
  if (isNumeric(field.dataType))
    return canonicalValue(await Promise.all(itemsOf(site.value).map((item) => numberToOrg(org, site, item))));
  const choices = await choicesFor(org, site, field);
  return eachPart(site.value, field, (part) => {
    const choice = choiceNamed(part, choices);
    if (!choice?.id) return choice?.name ?? part;
    return site.needsId ? choice.id.slice(0, 15) : part;
  });
}

/** Numbers and picklist values go as they are written. */
async function valueToXml(org: Org, site: Site): Promise<FilterValue> {
  // Knowing the field takes a call for each report type, and these go as they are whatever the field is.
  const isBlankOrBit = (item: string): boolean => /^[01]?$/.test(item);
  if (matchesPart(site.operator) || itemsOf(site.value).every(isBlankOrBit)) return site.value;
  const field = await site.field();
  requireCheckboxValue(site, field);
  if (field.dataType === 'boolean')
    return eachPart(site.value, field, (item) => item && (asCheckbox(item) ? '1' : '0'));
  if (isTemporal(field.dataType)) return eachPart(site.value, field, (item) => englishLiteral(item) ?? inUsOrder(item));
  const recordTypes = isRecordTypeColumn(site.column) ? await choicesFor(org, site, field) : [];
  return eachPart(site.value, field, (item) => {
    const { id, name } = choiceNamed(item, recordTypes) ?? {};
    if (!id || !name) return item;
    return site.needsId || id.startsWith(item) ? id.slice(0, 15) : name;
  });
}

/** A kind's edge at the REST API, given where it names columns and where it holds values. */
export function restEdge<S extends JsonObject>(mapColumns: MapColumns, sitesOf: (org: Org, spec: S) => Site[]) {
  const inRestSpelling = (org: Org, spec: S, specOf?: SpecOf): Promise<S> =>
    spellColumnsIn(org, mapColumns, spec, 'rest', specOf);
  return {
    inRestSpelling,
    /** The spec as read, with plain numbers, date literals and API names in place of the org's locale and labels. */
    fromOrg: (org: Org, spec: S): Promise<S> => mapSites(spec, sitesOf(org, spec), (site) => valueFromOrg(org, site)),
    /** The spec to send, with each column and value in the form that this org takes. */
    async toOrg(org: Org, spec: S): Promise<S> {
      const spelled = await inRestSpelling(org, spec);
      return mapSites(spelled, sitesOf(org, spelled), (site) => valueToOrg(org, site));
    },
  };
}

/** The spec to deploy, with each value in the form that the XML takes. */
export const sitesToXml = <S extends JsonObject>(org: Org, spec: S, sites: Site[]): Promise<S> =>
  mapSites(spec, sites, (site) => valueToXml(org, site));

/** The spec with each day in the form that reads the same in every locale. */
export const withIsoDays = <S extends JsonObject>(org: Org, spec: S, sites: Site[]): Promise<S> =>
  mapSites(spec, sites, async (site) => isoDays(org, site, await site.field()));
