import { ApiError } from '../../api.js';
import { dayIn, isDay, isInstant, relativeRange } from '../../calendar.js';
import { shortId } from '../../org/ids.js';
import { defaultCurrency } from '../../org/locale.js';
import { type Org, today } from '../../org/org.js';
import {
  joinValues,
  parseAmount,
  recordTypeLabel,
  recordTypeSpellings,
  respell,
  splitValues,
} from '../../reports/filter-values.js';
import { type Column, isNumeric, isTemporal, type ReportType } from '../../reports/report-type.js';
import { blankType } from '../../sample/report-types.js';
import { standardName } from '../schema/catalogue.js';
import { inverted } from '../xml/element.js';
import { SUMMARY_PREFIXES } from './vocabulary.js';

/** Turns the names and values of one report type from XML's spelling into REST's, and back. */
export interface Spelling {
  type: ReportType;
  /** By its name in XML. */
  column(name: string): Column | undefined;
  restName(name: string): string;
  xmlName(name: string): string;
  restMeasure(column: string, aggregate: string | undefined): string;
  xmlMeasure(name: string): { column: string; aggregate?: string };
}

const SUMMARY_NAMES = inverted(SUMMARY_PREFIXES);

/** RowCount and summary formulas take no aggregate. In a joined report, `B0#` names their block. */
export const isWholeMeasure = (column: string): boolean => /^(B\d+#)?(RowCount|FORMULA\d+)$/.test(column);

export function spellingFor(org: Org, typeName: string): Spelling {
  const type = org.reportTypes.get(typeName) ?? blankType(typeName);
  const restName = (name: string): string => type.restNames?.get(name) ?? standardName(org, name);
  const xmlName = (name: string): string => type.columns.get(name)?.xmlName ?? name;
  return {
    type,
    column: (name) => {
      const column = type.columns.get(type.historical ? name.replace(/(?<=__hst)\..+$/, '') : restName(name));
      return column?.xmlName === undefined || column.xmlName === name ? column : undefined;
    },
    restName,
    xmlName,
    restMeasure: (column, aggregate) =>
      isWholeMeasure(column) ? column : `${SUMMARY_PREFIXES[aggregate ?? ''] ?? 's'}!${restName(column)}`,
    xmlMeasure(name) {
      const [prefix = '', column] = name.split('!');
      return column ? { column: xmlName(column), aggregate: SUMMARY_NAMES[prefix] } : { column: name };
    },
  };
}

const isUser = (column: Column): boolean => column.idPrefix === '005';

const eachItem = (value: string, column: Column, change: (item: string) => string): string =>
  joinValues(splitValues(value, column).map((item) => item && change(item)));

function restDate(org: Org, column: Column, item: string): string {
  if (relativeRange(item, today(org))) {
    return item.replace(/^(LAST_|NEXT_|)N_(.+):(\d+)$/, '$1$3_$2').replaceAll('_', ' ');
  }
  const [, month = '', day = '', year] = /^(\d\d?)\/(\d\d?)\/(\d{4})$/.exec(item) ?? [];
  if (!year) return item;
  const iso = `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
  return column.type === 'datetime' && org.switches.xmlDateZone === 'utc' ? `${iso}T00:00:00Z` : iso;
}

function xmlDate(org: Org, item: string): string {
  if (relativeRange(item, today(org))) {
    const words = item.toUpperCase().replaceAll(' ', '_');
    return words.replace(/^(LAST_|NEXT_|)(\d+)_(.+)$/, '$1N_$3:$2');
  }
  const zone = org.switches.xmlDateZone === 'utc' ? 'UTC' : org.timeZone;
  const iso = isInstant(item) ? dayIn(zone, Date.parse(item)) : item;
  const [year, month, day] = iso.split('-').map(Number);
  return isDay(iso) ? `${month}/${day}/${year}` : item;
}

/** A filter value as REST shows it. One that REST's rules do not cover is shown as it is. */
export function restValue(org: Org, column: Column | undefined, value: string): string {
  if (!column) return value;
  if (isUser(column)) return eachItem(value, column, (item) => org.users.get(item)?.name ?? item);
  try {
    const sent = isTemporal(column.type) ? eachItem(value, column, (item) => restDate(org, column, item)) : value;
    return respell(org, column, sent);
  } catch (error) {
    if (error instanceof ApiError) return value;
    throw error;
  }
}

export function xmlValue(org: Org, column: Column | undefined, value: string, inDashboard = false): string {
  if (!column) return value;
  if (column.type === 'boolean') return eachItem(value, column, (item) => (/^(true|1)$/i.test(item) ? '1' : '0'));
  if (isTemporal(column.type)) return eachItem(value, column, (item) => xmlDate(org, item));
  if (isNumeric(column.type)) {
    const code =
      column.type === 'currency' && org.switches.xmlCurrencySpelling === 'code' ? `${defaultCurrency(org)} ` : '';
    return eachItem(value, column, (item) => code + parseAmount(item));
  }
  if (isUser(column) && org.switches.xmlUserSpelling === 'id') {
    return eachItem(value, column, (item) => {
      const user = org.users.all().find(({ name }) => name === item);
      return user ? shortId(user.id) : item;
    });
  }
  if (!column.recordTypeOf) return value;
  return eachItem(value, column, (item) => {
    const label = recordTypeLabel(org, column, item);
    const spellings = label === undefined ? undefined : recordTypeSpellings(org, column, label);
    return !spellings ? item : inDashboard ? shortId(spellings.id) : spellings.qualified;
  });
}
