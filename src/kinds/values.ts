/** A filter's value: one text, or several. */
export type FilterValue = string | string[];

export const itemsOf = (value: FilterValue): string[] => (Array.isArray(value) ? value : [value]);

export const canonicalValue = (value: FilterValue): FilterValue =>
  Array.isArray(value) && value.length === 1 ? (value[0] ?? '') : value;

/** The API joins values with commas, and quotes one that holds a comma. */
export const valueToApi = (value: FilterValue): string =>
  itemsOf(value)
    .map((item) => (item.includes(',') ? `"${item.replaceAll('"', '""')}"` : item))
    .join(',');

export function valueFromApi(text: string): FilterValue {
  const items: string[] = [];
  for (let at = 0; at <= text.length; ) {
    const rest = text.slice(at);
    const quoted = /^"((?:[^"]|"")*)"(?=,|$)/.exec(rest)?.[1];
    // Quotes around a value with no comma are kept as its text, so that it goes back as it came.
    const item = quoted?.includes(',') ? quoted : undefined;
    const plain = rest.split(',', 1)[0] ?? '';
    items.push(item?.replaceAll('""', '"') ?? plain);
    at += (item === undefined ? plain.length : item.length + 2) + 1;
  }
  return canonicalValue(items);
}
