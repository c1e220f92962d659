// One document's text to its values, by js-yaml. Scalars stay text until a schema says what they are.
import { FAILSAFE_SCHEMA, load, type State, Type, YAMLException } from 'js-yaml';
import { DEEPEST_NESTING, MOST_VALUES, TOO_DEEP, TooBig } from './limits.js';
import { Bare, isRawMap, NOT_TEXT, type Raw, type RawMap } from './raw.js';

const bare = (text: string | null): Bare => new Bare(text ?? '');

// A map may have several << keys, so each gets a name of its own. No YAML text holds a NUL.
const MERGE = '<<\0';
let merges = 0;

const schema = FAILSAFE_SCHEMA.extend({
  implicit: [
    new Type('bare', { kind: 'scalar', resolve: (text: string) => NOT_TEXT.test(text), construct: bare }),
    new Type('merge', { kind: 'scalar', resolve: (text) => text === '<<', construct: () => MERGE + merges++ }),
  ],
  explicit: ['null', 'bool', 'int', 'float'].map(
    (name) => new Type(`tag:yaml.org,2002:${name}`, { kind: 'scalar', construct: bare }),
  ),
});

/** js-yaml would drop a lone ! from `label: ! urgent`, and make text of the key in `[a, b]: c`. */
function refuseLosses(event: string, { tag, result, input, position }: State & { tag?: string }): void {
  if (event === 'close' && (tag === '!' || (Array.isArray(result) && input[position] === ':')))
    throw new YAMLException('a value that starts with ! or [ needs quotes');
}

/** The values with aliases and merge keys expanded. */
function expand(root: unknown): Raw {
  let count = 0;
  function copy(node: unknown, depth: number): Raw {
    if (depth > DEEPEST_NESTING) throw new TooBig(TOO_DEEP);
    count += 1 + (typeof node === 'string' ? node.length >> 4 : node instanceof Bare ? node.text.length >> 4 : 0);
    if (count > MOST_VALUES)
      throw new TooBig(
        `With any aliases expanded, this document has more than ${MOST_VALUES} values, which is the limit.`,
      );
    if (typeof node === 'string') return node.startsWith(MERGE) ? '<<' : node;
    if (!node || node instanceof Bare) return (node as Bare | null) ?? bare('');
    if (Array.isArray(node)) return node.map((item) => copy(item, depth + 1));
    const map: RawMap = {};
    let merged: RawMap | undefined;
    for (const [written, item] of Object.entries(node)) {
      // js-yaml turns a map that is used as a key, as in {{ name }}, into the second.
      if (written === '__proto__' || written === '[object Object]')
        throw new YAMLException('a key must be a plain name');
      const [key, value] = [written.startsWith(MERGE) ? '<<' : written, copy(item, depth + 1)];
      if (key === '<<' && [value].flat().every(isRawMap))
        merged = Object.assign(merged ?? {}, ...[value].flat().reverse());
      else map[key] = value;
    }
    return merged ? Object.assign(merged, map) : map;
  }
  return copy(root, 0);
}

/** Throws TooBig, or a YAMLException. `onWarning` hears of what js-yaml lets pass, such as a quote that runs on over the next key. */
export const valuesOf = (text: string, onWarning: () => void): Raw =>
  expand(load(text, { schema, listener: refuseLosses, onWarning }));
