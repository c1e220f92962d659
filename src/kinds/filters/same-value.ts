// Whether a value from the org is the declared one. Each rule belongs to one type of column: see docs/spelling.md.
import { equal, type JsonObject } from '../../core/json.js';
import type { LooseMatch } from '../../core/kind.js';
import { defaultCurrencies } from '../../salesforce/locale.js';
import type { Org } from '../../salesforce/org.js';
import { sameRecordId, type Trust, trustIn } from '../spelling.js';
import { canonicalValue, type FilterValue, itemsOf } from '../values.js';
import { choiceNamed, choicesFor, partsOf } from './choices.js';
import { amountFromManifest, amountFromOrg } from './convert.js';
import { dayOf, instantOf, isMidnightIn, isMidnightSomewhere } from './dates.js';
import { countIn, isWords, relativeLiteral } from './relative-dates.js';
import { asCheckbox, comparesWhole, type Field, isNumeric, isTemporal, mapSites, type Site } from './sites.js';

type Pair = { org: Org; site: Site; field: Field; held: string; declared: string; trust: Trust };

const sameCheckbox = ({ held, declared }: Pair): boolean =>
  asCheckbox(held) !== undefined && asCheckbox(held) === asCheckbox(declared);

const isCode = (unit: string | undefined): boolean => /^[A-Z]{3}$/.test(unit ?? '');

/** For two spellings of one number, whose units differ. */
async function sameUnit({ org, field, trust }: Pair, held?: string, declared?: string): Promise<boolean> {
  const { dataType = 'measure' } = field;
  if (held === '%' || declared === '%')
    return !(held && declared) && (dataType === 'percent' || (dataType === 'measure' && trust.applied));
  if (dataType !== 'currency' && dataType !== 'measure') return false;
  // The org may give the code of a symbol that it was sent.
  if (held && declared) return trust.applied && isCode(held) && !isCode(declared) && symbolsOf(held).includes(declared);
  // An amount with no unit is in the default currency. An org that names none has only one.
  if (!(held ? trust.unchallenged : trust.applied)) return false;
  const unit = held ?? declared ?? '';
  const codes = await defaultCurrencies(org);
  return (
    codes.length === 0 ||
    unit === field.currency ||
    codes.some((code) => code === unit || symbolsOf(code).includes(unit))
  );
}

const symbolsOf = (currency: string): string[] =>
  (['symbol', 'narrowSymbol'] as const).flatMap((currencyDisplay) =>
    new Intl.NumberFormat('en', { style: 'currency', currency, currencyDisplay })
      .formatToParts(0)
      .flatMap(({ type, value }) => (type === 'currency' ? value : [])),
  );

async function sameNumber(pair: Pair): Promise<boolean> {
  const { org, field } = pair;
  // A value is taken out of the org's locale as it is read, if its column's type is known.
  const held = field.dataType ? amountFromManifest(org, pair.held) : await amountFromOrg(org, pair.held);
  const declared = amountFromManifest(org, pair.declared);
  if (!held || held.digits !== declared?.digits) return false;
  return held.unit === declared.unit || sameUnit(pair, held.unit, declared.unit);
}

function sameDate({ org: { user }, site, field, held, declared, trust }: Pair): boolean {
  const literal = relativeLiteral(declared, user.language);
  if (literal) {
    const answer = relativeLiteral(held, user.language);
    return answer ? answer === literal : trust.applied && isWords(held) && countIn(held) === countIn(declared);
  }
  const { locale = user.locale } = site;
  const day = dayOf(declared, locale);
  if (!day) {
    const isCut = field.dataType === 'date' && trust.applied && declared.startsWith(`${held}T`);
    return isCut || instantOf(held) === instantOf(declared);
  }
  if (dayOf(held, locale) === day) return true;
  const instant = instantOf(held);
  // Another deployer, in another zone, may have saved it.
  if (trust.applied) return isMidnightSomewhere(instant, day);
  return trust.unchallenged && user.timeZone !== undefined && isMidnightIn(user.timeZone, instant, day);
}

async function sameChoice({ org, site, field, held, declared, trust }: Pair): Promise<boolean> {
  const choices = await choicesFor(org, site, field);
  const [mine, theirs] = [partsOf(held, field), partsOf(declared, field)];
  const same = (part: string, i: number): boolean => {
    const choice = choiceNamed(theirs[i] ?? '', choices);
    if (!choice) return part === theirs[i];
    // A label that two choices share proves nothing by itself.
    return choice === choiceNamed(part, choices) || (trust.applied && choice.aliases.includes(part));
  };
  return mine.length === theirs.length && mine.every(same);
}

async function sameItem(pair: Pair): Promise<boolean> {
  const { held, declared, field, site, trust } = pair;
  const { dataType } = field;
  if (held === declared || (trust.applied && held === declared.trim())) return true;
  if (dataType === 'boolean') return sameCheckbox(pair);
  if (isNumeric(dataType)) return sameNumber(pair);
  if (isTemporal(dataType)) return sameDate(pair);
  if (await sameChoice(pair)) return true;
  const sameId = comparesWhole(site.operator) && sameRecordId(held, declared);
  if (dataType === 'id' || dataType === 'reference') return sameId;
  // With no type to go by, the org's answer to our own write may be any type's spelling.
  return !dataType && trust.applied && (sameId || sameCheckbox(pair) || sameDate(pair) || sameNumber(pair));
}

/** The ledger holds an amount as the last deployer's locale gave it: with separators, or without. */
function recordedForms(value: FilterValue): FilterValue[] {
  const bare = itemsOf(value).map((item) => item.replaceAll(',', ''));
  const grouped = (separator: string): string[] =>
    bare.map((item) => item.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, separator)));
  return [value, ...[bare, grouped(','), grouped('.')].map(canonicalValue)];
}

async function sameValue(org: Org, site: Site, declared: FilterValue, looseMatch: LooseMatch): Promise<boolean> {
  const [mine, theirs] = [itemsOf(site.value), itemsOf(declared)];
  if (mine.length !== theirs.length) return false;
  const field = await site.field();
  const spellings = isNumeric(field.dataType) ? recordedForms(site.value) : [];
  const recorded = spellings.find((value) => looseMatch(value)) ?? site.value;
  const trust = trustIn(looseMatch, recorded, declared);
  for (const [i, held] of mine.entries())
    if (!(await sameItem({ org, site, field, held, declared: theirs[i] ?? '', trust }))) return false;
  return true;
}

/** `live`, with the spelling of a declared value wherever one in the same group means the same. */
export function normalizeSites<S extends JsonObject>(
  org: Org,
  live: S,
  sites: { live: Site[]; like: Site[] },
  looseMatch: LooseMatch,
): Promise<S> {
  return mapSites(live, sites.live, async (site) => {
    const group = sites.like.filter((other) => other.group === site.group);
    const inPlace = group.filter((other) => equal(other.path, site.path));
    for (const { value } of [...inPlace, ...group.filter((other) => equal(other.value, site.value)), ...group])
      if (equal(value, site.value) || (await sameValue(org, site, value, looseMatch))) return value;
    return site.value;
  });
}
