import type { JsonObject } from './json.js';
import type { Path } from './path.js';

/** How the values of one kind line up and compare. Each list names keys of its spec. */
export type Shape = {
  /** Maps and lists that read as one value, such as a position. */
  whole?: string[];
  /** Maps whose keys stand alone, even when the whole map comes or goes. */
  keyByKey?: string[];
  /** Lists whose order means nothing. */
  unordered?: string[];
  /** How much an equal value says that two list items are one item before and after an edit. The default is 1. */
  identifying?: Record<string, number>;
  /** The key that says where a list item is drawn, and nothing of what it is. */
  position?: string;
  /** False when one list item cannot be an earlier state of the other. */
  mayPair?(a: JsonObject, b: JsonObject): boolean;
  /** Nested maps whose values stay in the org when a manifest stops declaring them. */
  leftWhenRemoved?: string[];
  /** Keys of those maps that go all the same, such as a gauge's bands. */
  neverLeft?: string[];
  /** Where a spec holds what a manifest has at this path, if the manifest's key is a short form. */
  inSpec?(path: Path): Path;
  /** Top-level keys that are the org's to set unless a manifest declares them. */
  leftToOrg?: string[];
  /** Top-level keys that a merge treats as one value, such as filters and their logic. */
  together?: string[][];
  /** Keys whose value follows from others when it is left out, so that a merge may have to write or remove them. */
  implied?: string[];
};

/** Any kind may hold keys that sfplan has no name for, under `extra` or `xml`. */
export const isKeyByKey = (shape: Shape, key: string): boolean =>
  key === 'extra' || key === 'xml' || shape.keyByKey?.includes(key) === true;
