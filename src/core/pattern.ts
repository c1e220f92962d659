import { keyOf, nameOf } from './address.js';

/** `*` stands for any text. Searching for each piece in turn takes no backtracking. */
function fits(pattern: string, text: string): boolean {
  const [first = '', ...rest] = pattern.split('*');
  const last = rest.pop() ?? '';
  let at = text.startsWith(first) ? first.length : -1;
  for (const piece of rest) {
    const found = at < 0 ? -1 : text.indexOf(piece, at);
    at = found < 0 ? -1 : found + piece.length;
  }
  return at >= 0 && text.length - last.length >= at && text.endsWith(last);
}

/** A pattern with no kind in it, such as `*_EMEA`, is matched against the name alone. */
export const fitsPattern = (pattern: string, address: string): boolean =>
  fits(keyOf(pattern), keyOf(pattern.includes('/') ? address : nameOf(address)));
