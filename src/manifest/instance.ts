// One instance of a template, for the commands that edit files.

import { type Json, own } from '../core/json.js';
import { unique } from '../core/lists.js';
import type { Path } from '../core/path.js';
import { inWords } from '../core/words.js';
import { readDocument } from './documents.js';
import { type Origin, stepsTo } from './locate.js';
import { Bare, isNull, isRawMap, mapScalars, type Raw, type RawMap, textOf } from './raw.js';
import { documentYaml } from './render-yaml.js';
import { escapeVariables, fieldOf, replaceVariables, wholeVariable } from './variables.js';

/** The fields of the instance that the value at a path uses. A spec's path may go deeper than what is written. */
function fieldsAt(origin: Origin, path: Path): string[] {
  const written = stepsTo(origin, path).reduce<Raw | undefined>((at, step) => {
    if (Array.isArray(at) && typeof step === 'number') return at[step];
    return isRawMap(at) ? own(at, String(step)) : at;
  }, readDocument(origin).value);
  const fields: string[] = [];
  mapScalars(written ?? '', (text) => replaceVariables(String(text), (name) => void fields.push(fieldOf(name) ?? '')));
  return unique(fields.filter(Boolean));
}

/** Why an edit made in the org cannot be merged into a template's instance, and where the value comes from. */
export function templateConflict(origin: Origin, path: Path): string {
  const { key, variable } = origin.instance ?? {};
  // Editing an entry's key would rename its resources, so that is never the advice.
  const fields = fieldsAt(origin, path).filter((field) => field !== 'key');
  const places = fields.map((field) => `${variable ?? 'forEach'}.${key}.${field}`);
  if (places.length === 0)
    return `It comes from a template, and an edit there would change every instance, not only ${key}. Edit the template by hand, with a field in each entry if they are to differ.`;
  return `It comes from ${inWords(places)}${variable ? ' in sfplan.yaml' : ''}, through a template. Edit it there by hand.`;
}

/** How to stop declaring a resource. Deleting a template would take every instance with it. */
export function howToRemove(origin: Origin | undefined): string {
  if (!origin?.instance) return 'Delete its manifest';
  const { key, variable } = origin.instance;
  return `Remove ${key} from ${variable ? `${variable} in sfplan.yaml` : 'its forEach'}, and so all that templates make for ${key},`;
}

/** `5` becomes a number and `true` a boolean. `05` stays text, since it would not be written the same. */
function typed(scalar: Bare): Json {
  if (isNull(scalar)) return null;
  const value = /^(true|false)$/.test(scalar.text) ? scalar.text === 'true' : Number(scalar.text);
  return String(value) === scalar.text ? value : scalar.text;
}

const asJson = (raw: Raw, ofText: (text: string) => Json): Json =>
  mapScalars(raw, (scalar) => (scalar instanceof Bare ? typed(scalar) : ofText(scalar)));

/** The instance as a manifest of its own. Its fields are put in; other variables and overrides stay as written. */
export function standaloneText(origin: Origin): string {
  const { forEach: _, ...template } = readDocument(origin).value as RawMap;
  const fieldNamed = (name = ''): Raw | undefined => own(origin.instance?.each, fieldOf(name) ?? '');
  function filled(text: string): Json {
    const whole = fieldNamed(wholeVariable(text));
    if (whole !== undefined) return asJson(whole, escapeVariables);
    return replaceVariables(text, (name) => {
      const piece = textOf(fieldNamed(name));
      return piece && escapeVariables(piece);
    });
  }
  return documentYaml(asJson(template, filled));
}
