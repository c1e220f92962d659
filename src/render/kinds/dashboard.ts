import type { Field } from '../../core/diff.js';
import {
  asList,
  asObject,
  asObjects,
  asText,
  asTexts,
  isObject,
  type Json,
  type JsonObject,
  omit,
} from '../../core/json.js';
import { listed, operator, sentence, valuePhrase, type Wording } from '../phrases.js';
import { settingChange, settingsOf } from './widget-settings.js';

function dashboardFilter({ name, column, options }: JsonObject): string {
  const choice = ({ label, operator: operation, value, from, to }: JsonObject): string =>
    sentence(
      label && `${valuePhrase(label)}:`,
      operation && operator(operation),
      value === undefined ? `${from ?? 'any'} and ${to ?? 'any'}` : listed(value),
    );
  const choices = asList(options).map((option) => (isObject(option) ? choice(option) : valuePhrase(option)));
  return `${valuePhrase(name)}${column ? ` on ${column}` : ''}: ${choices.join(' | ')}`;
}

function placePhrase({ row, column, width, height }: JsonObject): string {
  return width === undefined
    ? `column ${column}, place ${Number(row) + 1}`
    : `row ${row}, column ${column} (${width}x${height})`;
}

const LONGEST_OPENING = 30;

/** The first words of a text widget. Formatted text is a list of pieces, each under `insert`. */
function opening(text: Json | undefined): string | undefined {
  const plain = asText(text) ?? asTexts(asObjects(text).map(({ insert }) => insert)).join('');
  const letters = [...plain.trim().replace(/\s+/g, ' ')];
  return letters.slice(0, LONGEST_OPENING).join('') + (letters.length > LONGEST_OPENING ? '...' : '') || undefined;
}

export const widgetName = ({ header, title, report, page, text }: JsonObject): string =>
  `"${asText(header) ?? asText(title) ?? asText(report) ?? asText(page) ?? opening(text) ?? 'untitled'}"`;

const SAID_OF_WIDGET = ['report', 'page', 'type', 'header', 'measures', 'groupBy', 'at', 'autoSelect'];

function widget(item: JsonObject): string {
  const groups = asObjects(item.groupBy)
    .map(({ column }) => column)
    .join(', ');
  const source = item.report ?? item.page;
  const shown = item.type
    ? sentence(item.type, source && `of ${source}`)
    : sentence(asObject(item.extra).type, '(kept as it is)');
  const summary = sentence(
    widgetName(item),
    `${shown},`,
    item.measures && `${listed(item.measures)}${groups ? '' : ','}`,
    groups && `by ${groups},`,
    item.at && `at ${placePhrase(asObject(item.at))}`,
  );
  return [summary, ...settingsOf(omit(item, SAID_OF_WIDGET))].join('; ');
}

function move(part: string, { before, after }: Field): { verb: string; before: string; after: string } | undefined {
  if (part !== 'at') return undefined;
  const [from, to] = [asObject(before), asObject(after)];
  const verb = from.row === to.row && from.column === to.column ? 'resized' : 'moved';
  return { verb, before: placePhrase(from), after: placePhrase(to) };
}

export const dashboard: Wording = {
  order: ['folder', 'runAs', 'filters'],
  phrases: {
    filters: { noun: 'filter', say: dashboardFilter },
    widgets: {
      noun: 'widget',
      say: widget,
      name: widgetName,
      sayPart: move,
      inner: () => ({ sayField: settingChange }),
    },
  },
  deletedToo: "everyone's subscriptions to it",
  isDrawn: true,
};
