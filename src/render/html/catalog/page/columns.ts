// A column in plain words, linked to its field, and the values that it is filtered by.
import { asText, type Json, own } from '../../../../core/json.js';
import type { Block } from '../../../../kinds/report/spec.js';
import { type Content, html } from '../../markup.js';
import { joined } from './pieces.js';
import { hrefOf } from './route.js';
import type { Column, Item, Site } from './site.js';
import { columnInWords, literalInWords } from './words.js';

/** `object` is a cross filter's related object. */
export type ColumnNamer = (column: string, object?: string) => Content;

const columnOf = (site: Site, item: Item, name: string, object?: string): Column | undefined =>
  site.columnsOf(item).find((one) => one.name === name && one.object === object);

/** By the org's label, or else in words made from its name. A bucket or a formula goes by the label that its report gives it. */
export function columnNamer(site: Site, item: Item, block: Partial<Block> = item.spec ?? {}): ColumnNamer {
  const ownFields = { ...block.buckets, ...block.formulas, ...block.rowFormulas };
  return (name, object) => {
    const column = columnOf(site, item, name, object);
    const field = site.catalog.index.fields[column?.field ?? -1];
    const words = own(ownFields, name)?.label ?? column?.label ?? columnInWords(name);
    return field && !own(ownFields, name)
      ? html`<a href="${hrefOf(`field/${field.name}`)}" title="${name}">${words}</a>`
      : words;
  };
}

export function valueInWords(value: Json | undefined): Content {
  const each = [value]
    .flat()
    .map(asText)
    .map((text) => (text ? html`<bdi class="value">${literalInWords(text)}</bdi>` : 'blank'));
  return joined(each, html` <span class="muted">or</span> `);
}

const CHECKBOX: Record<string, string> = { 0: 'false', 1: 'true' };

/** XML spells a checkbox's value as 0 or 1. */
export function filterValue(
  site: Site,
  item: Item,
  { column, value }: { column: string; value?: Json },
  object?: string,
): Content {
  const asCheckbox = columnOf(site, item, column, object)?.isCheckbox ? own(CHECKBOX, String(value)) : undefined;
  return valueInWords(asCheckbox ?? value);
}
