import { createHash } from 'node:crypto';

const LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';
const BASE62 = `0123456789${LETTERS}`;
const CASE_CODES = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ012345';

export function digest(seed: string, length: number, alphabet = BASE62): string {
  const bytes = createHash('sha512').update(seed).digest().subarray(0, length);
  return Array.from(bytes, (byte) => alphabet.charAt(byte % alphabet.length)).join('');
}

export const randomLookingLetters = (seed: string): string => digest(seed, 30, LETTERS);

/** The last three characters of a long id record which of the first fifteen are capitals. */
function withCaseCodes(short: string): string {
  let id = short;
  for (let start = 0; start < 15; start += 5) {
    let bits = 0;
    for (let bit = 0; bit < 5; bit++) {
      const character = short.charAt(start + bit);
      if (character >= 'A' && character <= 'Z') bits |= 1 << bit;
    }
    id += CASE_CODES.charAt(bits);
  }
  return id;
}

/** The 18-character form of a 15-character id, or of an 18-character one in any letter case. */
export function longId(id: string): string | undefined {
  if (!/^[0-9A-Za-z]{15}([A-Za-z0-5]{3})?$/.test(id)) return undefined;
  if (id.length === 15) return withCaseCodes(id);
  const codes = id.slice(15).toUpperCase();
  const restored = Array.from(id.slice(0, 15), (character, index) => {
    const isCapital = CASE_CODES.indexOf(codes.charAt(Math.floor(index / 5))) & (1 << (index % 5));
    return isCapital ? character.toUpperCase() : character.toLowerCase();
  });
  return withCaseCodes(restored.join(''));
}

export const shortId = (id: string): string => id.slice(0, 15);

/** An id that depends on its seed alone, so that it is the same on every start. */
export const derivedId = (prefix: string, seed: string): string => withCaseCodes(prefix + digest(seed, 12));

/** Ids count up in base 62, so some differ only in letter case, as Salesforce's do. */
export function serialId(prefix: string, orgTag: string, serial: number): string {
  let digits = '';
  for (let rest = serial; rest > 0; rest = Math.floor(rest / 62)) digits = BASE62.charAt(rest % 62) + digits;
  return withCaseCodes(prefix + orgTag + digits.padStart(12 - orgTag.length, '0'));
}
