// A table says, once for both directions, which keys of a record stand for which children of an element.
// It need not be complete: lossless.ts keeps whatever a table does not give back.
import { asList, asObject, asObjects, equal, isObject, type Json, type JsonObject, own } from '../core/json.js';
import { type Conversion, TEXT } from './conversions.js';
import { inSchemaOrder } from './data.js';
import { childNamed, childrenNamed, type XmlElement } from './tree.js';

/** An element as a table writes it, before `xml` and `omit` are applied. */
export type Draft = Omit<XmlElement, 'children'> & {
  children: Draft[];
  /** It has the value that it would have with no key, so `xml` may replace it and `omit` remove it. */
  usual?: boolean;
  /** The record that it stands for, whose `xml` and `omit` apply to its children. */
  record?: JsonObject;
};

export type Field = {
  read(parent: XmlElement, record: JsonObject): void;
  /** `usual` has the record's shape, and holds the values of the keys that are left out. */
  write(record: JsonObject, usual: JsonObject): Draft[];
};

export type Table = {
  fields: Field[];
  /** Keys without which the record would not pass its schema. */
  needs?: string[];
  usual?(record: JsonObject, parent: JsonObject, index: number): JsonObject;
};

export const leaf = (name: string, text: string, usual = false): Draft => ({ name, children: [], text, usual });

export const branch = (name: string, children: Draft[], more?: Partial<Draft>): Draft => ({
  name,
  children: inSchemaOrder(children),
  text: '',
  selfClosing: true,
  ...more,
});

/** Reads and sets a key such as `show.details`. */
function accessor(key: string) {
  const steps = key.split('.');
  const last = steps.pop() as string;
  return {
    get(record: JsonObject): Json | undefined {
      let holder: Json | undefined = record;
      for (const step of steps) holder = isObject(holder) ? holder[step] : undefined;
      return isObject(holder) ? own(holder, last) : undefined;
    },
    set(record: JsonObject, value: Json): void {
      let holder = record;
      for (const step of steps) holder = holder[step] = asObject(holder[step]);
      holder[last] = value;
    },
  };
}

/** One element of text. */
export function value(name: string, key: string, conversion: Conversion = TEXT, always?: Json): Field {
  const { get, set } = accessor(key);
  return {
    read(parent, record) {
      const node = childNamed(parent, name);
      const found = node && conversion.read(node.text);
      if (found !== undefined) set(record, found);
    },
    write(record, usual) {
      const fallback = always ?? get(usual);
      const given = get(record) ?? fallback;
      return given === undefined ? [] : [leaf(name, conversion.write(given), equal(given, fallback))];
    },
  };
}

/** A repeated element of text. */
export function values(name: string, key: string, conversion: Conversion = TEXT): Field {
  const { get, set } = accessor(key);
  return {
    read(parent, record) {
      const found = childrenNamed(parent, name).map(({ text }) => conversion.read(text));
      if (found.length > 0 && !found.includes(undefined)) set(record, found as Json[]);
    },
    write: (record) => asList(get(record)).map((item) => leaf(name, conversion.write(item))),
  };
}

type Texts = (string | undefined)[];

/** Several elements that together make one value. */
export function joint(
  names: string[],
  key: string,
  both: { read(texts: Texts): Json | undefined; write(value: Json): Texts },
): Field {
  const { get, set } = accessor(key);
  return {
    read(parent, record) {
      const texts = names.map((name) => childNamed(parent, name)?.text);
      const found = texts.some((text) => text !== undefined) ? both.read(texts) : undefined;
      const back = found === undefined ? undefined : both.write(found);
      if (found !== undefined && texts.every((text, i) => text === back?.[i])) set(record, found);
    },
    write(record, usual) {
      const given = get(record) ?? get(usual);
      if (given === undefined) return [];
      const isUsual = equal(given, get(usual));
      return both.write(given).flatMap((text, i) => (text === undefined ? [] : leaf(names[i] ?? '', text, isUsual)));
    },
  };
}

export function writeFields(fields: Field[], record: JsonObject, usual: JsonObject): Draft[] {
  const children: Draft[] = [];
  for (const field of fields) for (const child of field.write(record, usual)) children.push(child);
  return children;
}

/** An element whose children are keys of the same record. */
export function group(name: string, fields: Field[]): Field {
  return {
    read(parent, record) {
      const node = childNamed(parent, name);
      if (node) for (const field of fields) field.read(node, record);
    },
    write(record, usual) {
      const children = writeFields(fields, record, usual);
      return children.length > 0 ? [branch(name, children, { usual: children.every((child) => child.usual) })] : [];
    },
  };
}

export function readRecord({ fields, needs = [] }: Table, node: XmlElement): JsonObject | undefined {
  const record: JsonObject = {};
  for (const field of fields) field.read(node, record);
  return needs.every((key) => own(record, key) !== undefined) ? record : undefined;
}

/** Every element, or none: a list with a gap would renumber the rest. */
export function readRecords(table: Table, nodes: XmlElement[]): JsonObject[] | undefined {
  const found = nodes.map((node) => readRecord(table, node));
  return found.length > 0 && found.every(isObject) ? found : undefined;
}

const NONE: JsonObject = {};

export const writeRecord = (table: Table, name: string, record: JsonObject, parent = NONE, index = 0): Draft =>
  branch(name, writeFields(table.fields, record, table.usual?.(record, parent, index) ?? NONE), { record });

/** An element that is a record of its own. */
export function record(name: string, key: string, table: Table): Field {
  const { get, set } = accessor(key);
  return {
    read(parent, holder) {
      const node = childNamed(parent, name);
      const found = node && readRecord(table, node);
      if (found) set(holder, found);
    },
    write(holder) {
      const item = get(holder);
      return isObject(item) ? [writeRecord(table, name, item, holder)] : [];
    },
  };
}

/** A repeated element that is a list of records. */
export function records(name: string, key: string, table: Table): Field {
  const { get, set } = accessor(key);
  return {
    read(parent, holder) {
      const found = readRecords(table, childrenNamed(parent, name));
      if (found) set(holder, found);
    },
    write: (holder) => asObjects(get(holder)).map((item, i) => writeRecord(table, name, item, holder, i)),
  };
}

/** A field that only some records have. `applies` sees the keys of the fields before it. */
export const when = (applies: (record: JsonObject) => unknown, ...fields: Field[]): Field => ({
  read(parent, holder) {
    if (applies(holder)) for (const field of fields) field.read(parent, holder);
  },
  write: (holder, usual) => (applies(holder) ? writeFields(fields, holder, usual) : []),
});
