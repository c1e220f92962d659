// A text widget holds a Quill delta as JSON, escaped as a JavaScript string and then as HTML.
// Any other form deploys, and blanks the whole dashboard.
import { compact, equal, isObject, type Json, parseJson } from '../../../core/json.js';
import type { Conversion } from '../../../xml/conversions.js';

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };
const CHARACTERS = new Map([...Object.entries(ENTITIES), ["'", '&apos;']].map(([plain, entity]) => [entity, plain]));

const escaped = (json: string): string =>
  json
    .replace(/[\\"'/]/g, '\\$&')
    .replace(/[\x80-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`)
    .replace(/[&<>"']/g, (character) => ENTITIES[character] ?? character);

/** The delta, however its characters were escaped. */
const deltaIn = (content: string): Json | undefined =>
  parseJson(
    content
      .replace(/&#?\w+;/g, (entity) => CHARACTERS.get(entity) ?? entity)
      .replace(
        /\\(?:u([\da-fA-F]{4})|([\\"'/]))/g,
        (_, code, plain) => plain ?? String.fromCharCode(parseInt(code, 16)),
      ),
  );

/** Plain JSON blanks the dashboard, so it is never the same as an escaped delta. */
export const sameDelta = (a: string, b: string): boolean =>
  !`${a}${b}`.includes('"') && deltaIn(a) !== undefined && equal(deltaIn(a), deltaIn(b));

const isOperation = (item: Json): boolean =>
  isObject(item) &&
  (typeof item.insert === 'string' || isObject(item.insert)) &&
  Object.entries(item).every(([key, value]) => key === 'insert' || (key === 'attributes' && isObject(value))) &&
  JSON.stringify(compact(item)) === JSON.stringify(item);

export const RICH_TEXT: Conversion = {
  read(content) {
    const delta = deltaIn(content);
    return Array.isArray(delta) && delta.length > 0 && delta.every(isOperation) ? delta : undefined;
  },
  // A delta always ends with a line break.
  write: (text) => escaped(Array.isArray(text) ? `[${text.join(',')}]` : JSON.stringify([{ insert: `${text}\n` }])),
};
