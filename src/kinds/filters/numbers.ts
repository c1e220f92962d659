// Numbers and amounts as text. They are never turned into doubles, which cannot tell long numbers apart.

/** `digits` is the shortest plain spelling, such as -1234.5. `unit` is an ISO code, a currency symbol or %. */
export type Amount = { digits: string; unit?: string };

const UNIT = String.raw`[A-Z]{3}|[A-Z]{0,2}\p{Sc}`;
const PARTS = new RegExp(
  String.raw`^([+-])?(?:(${UNIT}) ?)?([+-])?([\d.,](?:[\d.,' ]*\d)?)(?:[eE]([+-]?\d{1,2}))? ?(${UNIT}|%)?$`,
  'u',
);
// The last group has three digits. In India the others have two.
const GROUPED = /^[1-9]\d{0,2}([.,' ])(?:\d{2,3}\1)*\d{3}$/;
const AMBIGUOUS = /^[1-9]\d{0,2}[.,]\d{3}$/;

/** Full-width and Arabic digits, narrow spaces and the like, in ASCII. */
export const inAscii = (text: string): string =>
  text
    .normalize('NFKC')
    .replace(/[\u0660-\u0669\u06f0-\u06f9]/g, (digit) => String(digit.charCodeAt(0) % 16))
    .replace(/[\u200e\u200f\u061c]/g, '')
    .replaceAll('\u2212', '-')
    .replaceAll('\u066b', '.')
    .replace(/[\u2019\u066c]/g, "'")
    .trim();

function partsOf(text: string): { negative: boolean; body: string; exponent: number; unit?: string } | undefined {
  const [, sign, before, innerSign, body = '', exponent = '0', after] = PARTS.exec(inAscii(text)) ?? [];
  if (!/\d/.test(body) || (sign && innerSign) || (before && after)) return undefined;
  return { negative: (sign ?? innerSign) === '-', body, exponent: Number(exponent), unit: before ?? after };
}

/** The separator of a number such as 100.000, which only a locale can tell from a decimal point. */
export function ambiguousSeparator(text: string): string | undefined {
  const body = partsOf(text)?.body ?? '';
  return AMBIGUOUS.test(body) ? body.at(-4) : undefined;
}

function shortest(whole: string, fraction: string, exponent: number): string {
  const point = whole.length + exponent;
  const all = '0'.repeat(Math.max(0, -point)) + (whole + fraction).padEnd(point, '0');
  const at = Math.max(0, point);
  const decimals = all.slice(at).replace(/0+$/, '');
  return (all.slice(0, at).replace(/^0+/, '') || '0') + (decimals && `.${decimals}`);
}

/** Reads any locale's notation. `thousands` settles the one shape that could be either: see `ambiguousSeparator`. */
export function parseAmount(text: string, thousands = ','): Amount | undefined {
  const parts = partsOf(text);
  if (!parts) return undefined;
  const { body, negative, exponent, unit } = parts;
  const isWhole = AMBIGUOUS.test(body) ? body.includes(thousands) : GROUPED.test(body);
  const [, whole = body, point = '', fraction = ''] = (isWhole ? undefined : /^(.*)([.,])(\d+)$/.exec(body)) ?? [];
  if ((point && whole.includes(point)) || !(/^\d*$/.test(whole) || GROUPED.test(whole))) return undefined;
  const digits = shortest(whole.replace(/\D/g, ''), fraction, exponent);
  return { digits: negative && digits !== '0' ? `-${digits}` : digits, unit };
}

/** Whether it is written as manifests write numbers: with a decimal point, and commas between thousands if anything. */
export const isPlainNotation = (text: string): boolean =>
  /^(?:[1-9]\d{0,2}(?:,\d{3})+|\d*)(?:\.\d+)?$/.test(partsOf(text)?.body ?? '?');

/** 1.125 gains a zero, so that no locale takes it for a thousand and more. */
export const unmistakable = (digits: string): string => (ambiguousSeparator(digits) ? `${digits}0` : digits);

export function formatAmount({ digits, unit }: Amount): string {
  if (unit === undefined) return digits;
  if (unit === '%') return `${digits}%`;
  return `${unit}${/^[A-Z]{3}$/.test(unit) ? ' ' : ''}${unmistakable(digits)}`;
}
