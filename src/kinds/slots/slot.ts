// A slot is one text of a definition that names something which can change elsewhere: a column, a filter's value, a
// user, a report. A manifest and an XML file give the same slots, so one search and one rewrite serve both.
import type { Diagnostic } from '../../core/diagnostics.js';

export type Change = (name: string) => string;

export type Slot = {
  /** A `table` is one that a report type joins, by its path. An `item` is a report or dashboard, by its address. */
  holds: 'column' | 'table' | 'value' | 'user' | 'item';
  /** What it is for, in the words that `uses` prints: filter, grouping, widget. */
  use: string;
  text: string;
  /** What the text names. A formula names several columns, and a filter in XML several values. */
  names: string[];
  /** The text, with each name changed. */
  map(change: Change): string;
  /** The list that it is in, where that may name nothing twice, such as a report's columns or a folder's shares. */
  list?: string;
  /** In a cross filter, the related object, to which a bare column belongs. */
  object?: string;
  /** What a value is compared with. A dashboard's filter has a column for each widget. */
  columns?: string[];
  operator?: string;
};

/** A text that is one name and nothing else. */
export const whole = (text: string): Pick<Slot, 'text' | 'names' | 'map'> => ({
  text,
  names: [text],
  map: (change) => change(text),
});

/** The names that a `map` comes to. */
export function namesIn(map: Slot['map']): string[] {
  const names: string[] = [];
  map((name) => {
    names.push(name);
    return name;
  });
  return names;
}

/** A report shows a column once, as a column or as a grouping. So does a report type. */
export const isShownOnce = (use: string): boolean => use === 'column' || use === 'grouping';

/** What a file declares. `filterLogic` holds that of each block. */
export type Slotted = { address: string; label?: string; filterLogic: string; slots: Slot[] };

export type Rewritten = {
  before: string;
  after: string;
  /** `after`, as it is saved. */
  bytes: Buffer;
  /** The slots that were left as they are, and why. */
  refused: Map<Slot, string>;
};

/** A YAML or XML file, opened for a search. `file` is its path as messages show it. */
export type SlotFile = {
  path: string;
  file: string;
  items: Slotted[];
  lineOf(slot: Slot): number;
  /** Writes nothing. Throws unless the new text reads back as asked. */
  rewrite(texts: Map<Slot, string>): Rewritten;
};

/** A file that cannot be read is an error, and the rest are read. */
export type Opened = { files: SlotFile[]; diagnostics: Diagnostic[] };
