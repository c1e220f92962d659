export const count = (n: number, one: string, many = `${one}s`): string => `${n} ${n === 1 ? one : many}`;

export const sameName = (a: string | undefined, b: string | undefined): boolean =>
  a?.toLowerCase() === b?.toLowerCase();

/** "a, b and c", cut short when the list is long. */
export function inWords(items: readonly string[], joiner = 'and', most = 12): string {
  if (items.length > most) return `${items.slice(0, most).join(', ')} ${joiner} ${items.length - most} more`;
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} ${joiner} ${items.at(-1)}`;
}
