import { asList, asText, isObject, type Json, type JsonObject } from '../../core/json.js';
import { count, inWords } from '../../core/words.js';
import { otherKeys, sentence, valuePhrase, type Wording } from '../phrases.js';

/** A section can have thousands. The plan's JSON lists them all. */
const MOST_COLUMNS_SAID = 20;

const join = (item: JsonObject): string =>
  sentence(
    item.optional ? 'with or without' : 'with',
    item.relationship,
    otherKeys(item, ['relationship', 'optional']),
  );

const column = (item: JsonObject): string =>
  sentence(
    item.field,
    item.label && `as ${valuePhrase(item.label)}`,
    item.default && '(default)',
    otherKeys(item, ['field', 'label', 'default']),
  );

function section(item: JsonObject): string {
  const columns = asList(item.columns).map((each: Json) => (isObject(each) ? column(each) : String(each)));
  return sentence(
    valuePhrase(item.label),
    item.table && `of ${item.table}`,
    columns.length > 0
      ? `with ${count(columns.length, 'column')}: ${inWords(columns, 'and', MOST_COLUMNS_SAID)}`
      : 'with no columns',
    otherKeys(item, ['label', 'table', 'columns']),
  );
}

const inSection: Wording = {
  names: { columns: { noun: 'column' } },
  phrases: { columns: { noun: 'column', say: column, name: ({ field }) => asText(field) } },
};

export const reportType: Wording = {
  order: ['category', 'object', 'joins', 'sections'],
  phrases: {
    joins: { noun: 'join', say: join, isShort: true },
    sections: { noun: 'section', say: section, name: ({ label }) => valuePhrase(label), inner: () => inSection },
  },
};
