// Edits to a file's text that leave every other character as it was.

export type Edit = { start: number; end: number; text: string };

/** The edits must not overlap. */
export function withEdits(text: string, edits: Edit[]): string {
  const ordered = edits.toSorted((a, b) => a.start - b.start);
  const pieces = ordered.map((edit, i) => text.slice(ordered[i - 1]?.end ?? 0, edit.start) + edit.text);
  return pieces.join('') + text.slice(ordered.at(-1)?.end ?? 0);
}

const NAMESPACE = /^\w+?__(?=\w+__)/;

/** `word` holds no character that is special in a regular expression. */
const offsetsOf = (word: string, text: string): number[] =>
  [...text.matchAll(new RegExp(word, 'g'))].map(({ index }) => index);

/**
 * `written` is how a file spells the text `before`, with its quotes, escapes and line breaks. This gives `after` in that
 * same spelling, by swapping words. Undefined if more than words changed, or a word is not plainly there.
 * `searched` is `written` with blanks over whatever must not be touched.
 */
export function withWordsSwapped(
  written: string,
  before: string,
  after: string,
  searched = written,
): string | undefined {
  if (before.replace(/\w+/g, 'w') !== after.replace(/\w+/g, 'w')) return undefined;
  const newWords = after.match(/\w+/g) ?? [];
  const edits: Edit[] = [];
  for (const [i, { 0: word, index }] of [...before.matchAll(/\w+/g)].entries()) {
    const newWord = newWords[i] as string;
    if (word === newWord) continue;
    // A variable may give the namespace, as in ${prefix}Region__c.
    const namespace = NAMESPACE.exec(word)?.[0] ?? '';
    const kept = newWord.startsWith(namespace) ? namespace.length : 0;
    const [meant, found] = [before, searched].map((text) => offsetsOf(word.slice(kept), text)) as [number[], number[]];
    const start = found[meant.indexOf(index + kept)];
    if (start === undefined || meant.length !== found.length) return undefined;
    edits.push({ start, end: start + word.length - kept, text: newWord.slice(kept) });
  }
  return withEdits(written, edits);
}
