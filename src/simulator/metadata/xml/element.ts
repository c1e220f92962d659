/** An XML element as plain data: its children by name. Null and undefined mean that a child is absent. */
export interface Element {
  [name: string]: Value | Value[];
}

export type Value = string | number | boolean | Element | null | undefined;

/** An element marked `xsi:nil`. */
export const NIL: Element = { '@nil': true };

export const isElement = (value: Value): value is Element => typeof value === 'object' && value !== null;

export function valuesOf(parent: Element | undefined, name: string): Value[] {
  const value = parent?.[name];
  return Array.isArray(value) ? value : value === undefined || value === null ? [] : [value];
}

/** An element with the given values under each name that has any. */
export function elementOf(names: Iterable<string>, values: (name: string) => Value[]): Element {
  const entries = Array.from(names, (name) => [name, values(name)] as const);
  return Object.fromEntries(entries.filter(([, each]) => each.length > 0));
}

export const children = (parent: Element | undefined, name: string): Element[] =>
  valuesOf(parent, name).filter(isElement);
export const child = (parent: Element | undefined, name: string): Element | undefined => children(parent, name)[0];

export const texts = (parent: Element | undefined, name: string): string[] =>
  valuesOf(parent, name)
    .filter((value) => !isElement(value))
    .map(String);
export const textOf = (parent: Element | undefined, name: string): string | undefined => texts(parent, name)[0];

/** The text of one child of each `name`, such as every column's field. */
export const textOfEach = (parent: Element | undefined, name: string, inner: string): string[] =>
  children(parent, name).flatMap((each) => texts(each, inner));

export function flagOf(parent: Element | undefined, name: string): boolean | undefined {
  const text = textOf(parent, name)?.trim();
  return text === undefined ? undefined : text === 'true' || text === '1';
}

export function numberOf(parent: Element | undefined, name: string): number | undefined {
  const text = textOf(parent, name);
  return text === undefined ? undefined : Number(text);
}

/** A table read from right to left. Of two keys with one value, the first wins. */
export function inverted(table: Record<string, string>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(table)
      .map(([key, value]) => [value, key])
      .reverse(),
  );
}
