// Telling a Salesforce id from other text of the same length.

const CANDIDATE = /(?<=^|[^A-Za-z0-9]|%2[27CF]|%3D)[0-9A-Za-z]{15}(?:[A-Z0-5]{3})?(?![A-Za-z0-9])/g;
const CHECKSUM_DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ012345';

/** The last three characters of an 18-character id say which of the first fifteen are capitals. */
function checksum(id: string): string {
  const capitals = (start: number): number =>
    [...id.slice(start, start + 5)].reduce((bits, letter, i) => bits + (/[A-Z]/.test(letter) ? 2 ** i : 0), 0);
  return [0, 5, 10].map((start) => CHECKSUM_DIGITS[capitals(start)]).join('');
}

function isId(text: string): boolean {
  // A long number is an id only with the key prefix of a standard object.
  if (/^\d+$/.test(text)) return /^0(0[1-9]|12)/.test(text);
  if (/^0[01]/.test(text) || (/\d/.test(text) && text.slice(15) === checksum(text))) return true;
  // Any other key prefix, followed by the zeros that ids are padded with.
  return /^(0[0-9A-Za-z]|[1-9a-z][0-9A-Z])[0-9A-Za-z]{1,9}00/.test(text);
}

/** The text with each id in it replaced, in a list or an encoded URL too. */
export const replaceIds = (text: string, replacement: (id: string) => string): string =>
  text.length < 15 ? text : text.replace(CANDIDATE, (found) => (isId(found) ? replacement(found) : found));
