import type { KindName, Ref, RefType } from './address.js';
import type { Finding } from './diagnostics.js';
import type { Field } from './diff.js';
import type { Json, JsonObject } from './json.js';
import type { AccessNote, Change, Spec } from './plan.js';
import type { Shape } from './shape.js';

/** One line of the org's listing of a kind. */
export type Row = {
  id: string;
  /** The API name, with `namespace__` before a packaged one. Empty where the kind has none. */
  name: string;
  label: string;
  /** What holds it: its folder, its parent folder, or the record that it is about. */
  holderId?: string;
  /** Another name that references may use: `namespace__Name`, in an org with a namespace of its own. */
  alias?: string;
  packaged?: boolean;
  /** This user cannot read its namespace. */
  mayBePackaged?: boolean;
  modifiedAt?: string;
  modifiedBy?: string;
  createdBy?: string;
  /** Its format, where a kind has several. */
  format?: string;
  /** The whole resource, where the listing carries it. */
  raw?: JsonObject;
};

/** A resource as the org holds it. Its references are ids; `raw` is the API's own form. */
export type Live<S extends Spec = Spec> = {
  spec: S;
  raw: JsonObject;
  format?: Row['format'];
  /** Its row as listed just before the read, so that a write can tell whether anybody has saved since. */
  row?: Row;
};

/** A setting that one API shows and a write through the other may drop, such as highlighting. */
export type Loss = { path: string; words: string };

/** Where a resource sits, which finds it when neither its id nor its name does. */
export type Place = { holder?: Ref; label: string };

export type Rename = (type: RefType, name: string) => string;

/**
 * Whether a value from the org may be taken for a declared one by a rule that the evidence makes likely and does not prove.
 * With no declared value: whether it is what the last apply left.
 */
export type LooseMatch = (held: Json, declared?: Json) => boolean;

/** What the pure rules need to know of a kind. `Kind`, in kinds/, adds manifests and the org. */
export interface Rules<S extends Spec = Spec> {
  name: KindName;
  shape: Shape;
  /** The kind of folder that holds it. A folder names its own kind. */
  folderKind?: KindName;
  /** The listing's timestamp moves with every edit, so an unmoved one saves a read. */
  stamped: boolean;
  /** An update can ask for a new API name. */
  renamable: boolean;
  /** It belongs to the user who made it: nobody else can list or change it. */
  personal?: boolean;
  /** It goes to another holder by being deleted and made again, since no update is known to move it. */
  remadeToMove?: boolean;
  /** A kind whose changes can break this one, so that it is compared again when one that it refers to changes. */
  follows?: KindName;
  /** Keys that decide who sees what. A write that the org saves otherwise is undone. */
  accessKeys: string[];
  /** A copy with each reference replaced. */
  mapRefs(spec: S, rename: Rename): S;
  /** What it depends on by a name that never becomes an id, and that the org may have built in. */
  needs?(spec: S): Ref[];
  place(spec: S): Place;
  /** Why `live` cannot become `spec` in place. */
  cannotChange?(live: S, spec: S): Finding | undefined;
  /** Whether an update only takes away what others may use. It then waits, like a delete, until they have let go. */
  onlyShrinks?(before: S, after: S): boolean;
  /** For an update that gives and takes: a spec that has both. It is written first, and `after` waits like a delete. */
  interim?(before: S, after: S): S | undefined;
  /** Who will see what after this change, apart from what its folder decides. `caller` is whoever applies it. */
  accessNotes?(change: Change, caller: string): AccessNote[];
  /** Whether a value that appeared in the org is a part that a person was asked to add. */
  isAwaited?(field: Field): boolean;
}

export function refsOf(kind: Rules, spec: Spec): Ref[] {
  const refs: Ref[] = [];
  kind.mapRefs(spec, (type, name) => {
    refs.push({ type, name });
    return name;
  });
  return refs;
}

/** Everything that must exist before a resource with this spec is written. */
export const dependenciesOf = (kind: Rules, spec: Spec): Ref[] => [
  ...refsOf(kind, spec),
  ...(kind.needs?.(spec) ?? []),
];
