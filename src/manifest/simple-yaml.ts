// Parsing is most of a large plan's time, and js-yaml is several times as fast as yaml. It is also more lenient and
// keeps no positions, so it reads only simple documents, on which the two agree. Any other gets the full reading.
import { FAILSAFE_SCHEMA, load, Type } from 'js-yaml';
import { Bare, NOT_TEXT, type Raw } from './raw.js';

// Inside the limits of the full reading, which is the one to enforce them: a value takes three characters or more.
const LARGEST = 256 * 1024;
const LONGEST_LINE = 1000;
const DEEPEST = 16;

const UNUSUAL = /[^\P{C}\r\n]|[^\P{Z} ]|\r(?!\n)/u;
const BLANK = /^ *(#( .*)?)?$/;
const ENTRY = /^ *((?:- )*)([A-Za-z]\w*:(?: +|$))?(.*)$/;
const PLAIN = /^[\p{L}\p{N}$(_](?:[^#:]|:[^ #:])*$/u;
const QUOTED = /^(?:"[^"\\]*"|'[^']*')$/;
const FLOW_SCALAR = /(?<=[[,:] |\[)(?:"[^"\\]*"|'[^']*'|[\p{L}\p{N}$(_][^#:,[\]{}]*)(?=,| ?[\]}])/gu;
const FLOW_COLLECTION = /\[(?:@(?:, @)*)?\]|\{ ?[A-Za-z]\w*: @(?:, [A-Za-z]\w*: @)* ?\}/g;

const schema = FAILSAFE_SCHEMA.extend({
  implicit: [
    new Type('bare', {
      kind: 'scalar',
      resolve: (text: string) => NOT_TEXT.test(text),
      construct: (text: string) => new Bare(text),
    }),
  ],
});

/** Whether this is one whole list or map in brackets: each value is folded into an @, from the inside out. */
function isSimpleFlow(text: string): boolean {
  if (!/^[[{]/.test(text)) return false;
  let rest = text.replaceAll('@', '%').replace(FLOW_SCALAR, '@');
  for (let depth = 0; depth < DEEPEST && rest !== '@'; depth++) rest = rest.replace(FLOW_COLLECTION, '@');
  return rest === '@';
}

const isSimpleValue = (text: string): boolean => PLAIN.test(text) || QUOTED.test(text) || isSimpleFlow(text);

/** js-yaml gives null for a missing value, and spoils a key such as `true`. */
function isWhole(value: unknown, depth: number): value is Raw {
  if (typeof value === 'string' || value instanceof Bare) return true;
  if (!value || depth > DEEPEST || Object.hasOwn(value, '[object Object]')) return false;
  return Object.values(value).every((item) => isWhole(item, depth + 1));
}

/** Each line starts an entry and ends its value, with no anchor, tag, escape or trailing comment. */
function isSimple(text: string): boolean {
  const lines = text.replace(/^---\r?\n/, '').split(/\r?\n/);
  let deepest = Number.POSITIVE_INFINITY;
  for (const line of lines) {
    if (line.length > LONGEST_LINE) return false;
    if (BLANK.test(line)) continue;
    const [, dashes, key, value] = ENTRY.exec(line) ?? [];
    const isEntry = value ? (dashes || key) && isSimpleValue(value) : key;
    // A line that is indented under a finished value would continue that value.
    if (!isEntry || line.search(/[^ ]/) > deepest) return false;
    deepest = value ? line.search(/[^ -]/) - (key ? 0 : '- '.length) : Number.POSITIVE_INFINITY;
  }
  return true;
}

/** The value of a simple document that has no problem. Otherwise nothing. */
export function readSimple(text: string): Raw | undefined {
  if (text.length > LARGEST || UNUSUAL.test(text) || !isSimple(text)) return undefined;
  try {
    const value = load(text, { schema });
    return isWhole(value, 0) ? value : undefined;
  } catch {
    return undefined;
  }
}
