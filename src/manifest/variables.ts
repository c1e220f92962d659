// Putting variables into values. It works on parsed values, so no text in a variable can become YAML.
import { error, type Finding, warning } from '../core/diagnostics.js';
import { own } from '../core/json.js';
import type { Path } from '../core/path.js';
import { inWords } from '../core/words.js';
import { didYouMean } from '../text/suggest.js';
import { LARGEST_DOCUMENT, MOST_PROBLEMS } from './limits.js';
import { isRawMap, type Raw, type RawMap, textOf } from './raw.js';

/** `each` holds the fields of a template's instance, `key` among them. */
export type Variables = { environment: string; values: RawMap; each?: RawMap };

/** Gives the value that a text stands for. */
export type Substitute = (text: string, path: Path) => Raw;

const VARIABLE = /\$\$\{|\$\{([^}]*)(\}?)/g;
const EACH = 'each.';

export const usesVariable = (text: string): boolean => /(?<!\$)\$\{/.test(text);
export const escapeVariables = (text: string): string => text.replaceAll('${', () => '$${');

/** The variable's name, when the text is one variable and nothing else. */
export const wholeVariable = (text: string): string | undefined => /^\$\{([^}]*)\}$/.exec(text)?.[1]?.trim();

/** `label` for `each.label`; undefined for an ordinary variable. */
export const fieldOf = (name: string): string | undefined =>
  name.startsWith(EACH) ? name.slice(EACH.length) : undefined;

/** The text with each variable replaced, or left as it is where `replacement` gives nothing. */
export const replaceVariables = (text: string, replacement: (name: string) => string | undefined): string =>
  text.replace(
    VARIABLE,
    (match, name: string | undefined, closer) => (closer ? replacement(name?.trim() ?? '') : undefined) ?? match,
  );

function valueOfVariable(name: string, { values, each }: Variables): Raw | undefined {
  const field = fieldOf(name);
  return field === undefined ? own(values, name) : own(each, field);
}

function unsetFinding(name: string, path: Path, { environment, values, each }: Variables): Finding {
  const field = fieldOf(name);
  const [head = ''] = name.split(/[.[]/);
  if (field === undefined && isRawMap(own(values, head) ?? '')) {
    const message = `A part of ${head} cannot be named, as in \${${name}}. Give that value a variable of its own, or write forEach: \${${head}} and use \${each.NAME}.`;
    return error('unset-variable', path, message);
  }
  if (field === undefined) {
    const message = `The variable ${name} is not set for ${environment}.${didYouMean(name, Object.keys(values))} Set it in sfplan.yaml, under vars or environments.${environment}.vars. For a literal \${, write $\${.`;
    return { ...error('unset-variable', path, message), cause: name };
  }
  if (!each) return error('unset-field', path, `\${${name}} has a value only in a manifest with forEach.`);
  const fields = Object.keys(each);
  const hint = didYouMean(field, fields) || ` It has ${inWords(fields)}.`;
  return error('unset-field', path, `The entry that forEach gives here has no ${field}.${hint}`);
}

/** `CustomEntity$${ns}Gift__c` reads like a $ and a variable, but `$${` is how a literal `${` is written. */
function swallowedVariable(text: string, path: Path, variables: Variables): Finding | undefined {
  const name = /\w\$\$\{([\w.-]+)\}/.exec(text)?.[1];
  // No report type has braces in its name, so there it is certainly a slip.
  const isType = path.at(-1) === 'type';
  if (name === undefined || !(isType || valueOfVariable(name, variables) !== undefined)) return undefined;
  const message = `$\${ stands for a literal \${, so the variable ${name} is not put in here. For a $ before a variable, start the variable's value with the $, and write \${${name}} with one.`;
  return (isType ? error : warning)('escaped-variable', path, message);
}

/** Problems are added to `findings`, and leave the text as it is written. */
export function substituter(variables: Variables, findings: Finding[]): Substitute {
  let problems = 0;
  function report(finding: () => Finding): undefined {
    if (++problems <= MOST_PROBLEMS) findings.push(finding());
  }
  const lookUp = (name: string, path: Path): Raw | undefined =>
    valueOfVariable(name, variables) ?? report(() => unsetFinding(name, path, variables));

  return (text, path) => {
    const whole = wholeVariable(text);
    if (whole !== undefined) return lookUp(whole, path) ?? text;
    const swallowed = swallowedVariable(text, path, variables);
    if (swallowed) findings.push(swallowed);
    const refuse = (code: string, message: string): undefined => report(() => error(code, path, message));
    let length = 0;
    function inText(name: string): string | undefined {
      const value = lookUp(name, path);
      const piece = textOf(value);
      if (value !== undefined && piece === undefined)
        return refuse(
          'invalid-value',
          `The variable ${name} is a ${Array.isArray(value) ? 'list' : 'map'}, so it must be the whole value.`,
        );
      length += piece?.length ?? 0;
      return length > LARGEST_DOCUMENT
        ? refuse('too-big', 'With its variables put in, this value is longer than a document may be.')
        : piece;
    }
    return text.replace(VARIABLE, (match, name: string | undefined, closer: string) => {
      if (name === undefined) return '${';
      if (closer) return inText(name.trim()) ?? match;
      return refuse('unset-variable', 'This ${ is never closed. For a literal ${, write $${.') ?? match;
    });
  };
}
