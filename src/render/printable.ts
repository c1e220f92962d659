// Control characters, line separators, and the marks that reverse the direction of text.
const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;
const NAMES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** Text from a manifest or an org, on one line, with nothing left that a terminal or a CI runner would obey. */
export function printable(text: string): string {
  return text
    .replace(UNPRINTABLE, (character) => NAMES[character] ?? escaped(character))
    .replace(/^(\s*):(?=:)/, '$1\\:')
    .replace(/##(?=\w*\[)/g, '#\\#');
}

/** JSON that is as safe to print, and parses to the same values. */
export function renderJson(value: unknown): string {
  const text = JSON.stringify(value, null, 2)
    .replace(UNPRINTABLE, (character) => (character === '\n' ? character : escaped(character)))
    .replace(/##(?=\w*\[)/g, '#\\u0023');
  return `${text}\n`;
}
