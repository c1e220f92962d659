import type { Org } from '../salesforce/org.js';
import type { KindName, Ref, RefType } from './address.js';
import type { Finding } from './diagnostics.js';
import type { Json, JsonObject } from './json.js';
import type { Spec } from './plan.js';

/** One line of the org's listing of a kind. */
export type Row = {
  id: string;
  /** The API name, with `namespace__` before a packaged one. Empty where the kind has none. */
  name: string;
  label: string;
  /** What holds it: its folder, its parent folder, or the record that a notification sends. */
  holderId?: string;
  packaged?: boolean;
  modifiedAt?: string;
  modifiedBy?: string;
  createdBy?: string;
  /** A report's format. */
  format?: string;
  /** The whole resource, where the listing carries it. */
  raw?: JsonObject;
};

/** A resource as the org holds it. Its references are ids; `raw` is the API's own form. */
export type Live<S extends Spec = Spec> = { spec: S; raw: JsonObject };

/** Where a resource sits, which finds it when neither its id nor its name does. */
export type Place = { holder?: Ref; label: string };

export type Rename = (type: RefType, name: string) => string;

/**
 * Whether a value from the org may be taken for a declared one by a rule that only guesses at how an org respells.
 * With no declared value: whether it is what the last apply left.
 */
export type LooseMatch = (held: Json, declared?: Json) => boolean;

export type Surroundings<S extends Spec = Spec> = {
  org: Org;
  /** The report of that name, as it will be after the apply. */
  report(name: string): Promise<Spec | undefined>;
  live?: S;
};

export type Completion<S extends Spec = Spec> = {
  org: Org;
  live?: S;
  /** What the manifest declared at the last apply. */
  previous?: S;
  /** By name: the reports that it shows and that this apply declares anew. */
  rewritten?: Record<string, Spec>;
  /** Usernames of the caller and of the resource's creator. */
  implicitSharers: string[];
};

export type Write<S extends Spec = Spec> = {
  org: Org;
  spec: S;
  /** The API name to ask for, if any. */
  name?: string;
  /** The format of the report with that id. */
  formatOf(id: string): string | undefined;
};

export type Update<S extends Spec = Spec> = Write<S> & {
  id: string;
  live: Live<S>;
  /** Clear keys with empty values rather than null: whether null clears a key is not known. */
  blanks?: boolean;
};

/** How a kind is written in YAML. Needs no org. */
export interface Format<S extends Spec = Spec> {
  name: KindName;
  /** The value of `kind:` in a manifest. */
  manifestKind: string;
  /** The file in schemas/, less its ending. */
  schema: string;
  /** What the schema cannot check. */
  check(manifest: JsonObject): Iterable<Finding>;
  fromManifest(manifest: JsonObject): S;
  /** The shortest manifest keys that give this spec. */
  toManifest(spec: S): JsonObject;
  /** The spec without what a create sends anyway, unless it is declared: removing that would leave other orgs as they are. */
  withoutAutomatic?(spec: S, declared?: S): S;
  /** A copy with each reference replaced. */
  mapRefs(spec: S, rename: Rename): S;
  place(spec: S): Place;
  /** Keys that a merge treats as one value. */
  mergeTogether?: string[][];
  /** Keys whose value follows from others when it is left out, so that a merge may have to write or remove them. */
  implied?: string[];
}

/** How a kind is read, compared and written. It never orders, prints or decides ownership. */
export interface Kind<S extends Spec = Spec> extends Format<S> {
  /** The listing's timestamp moves with every edit, so an unmoved one saves a describe. */
  stamped: boolean;
  /** The org cannot list them all: `list` gives only those that could match the wanted specs. */
  listsOnlyWanted?: boolean;
  /** An update can ask for a new API name. */
  renamable: boolean;
  /** It goes to another holder by being deleted and made again, since no update is known to move it. */
  remadeToMove?: boolean;
  /** Keys that decide who sees what. A write that the org saves otherwise is undone. */
  accessKeys: string[];
  /** `wanted` is the specs in play, for a kind that needs them to know where to look. */
  list(org: Org, wanted: S[]): Promise<Row[]>;
  /** A fresh listing of what could be the result of creating this spec. */
  lookFor(org: Org, spec: S): Promise<Row[]>;
  /** Undefined only when the org says that it is gone. `listed` may spare the call. */
  read(org: Org, id: string, listed?: Row): Promise<Live<S> | undefined>;
  /** `live`, with the spelling of `like` wherever the two mean the same. */
  normalize(live: S, like: S, org: Org, looseMatch: LooseMatch): Promise<S>;
  /** What the org should hold: the declared spec, with what it leaves to the org filled in from the live one. */
  complete(declared: S, context: Completion<S>): Promise<S>;
  /** Why `live` cannot become `spec` in place. */
  cannotChange?(live: S, spec: S): Finding | undefined;
  preflight?(spec: S, surroundings: Surroundings<S>): Promise<Finding[]>;
  create(write: Write<S>): Promise<{ id: string; name?: string }>;
  update(update: Update<S>): Promise<void>;
  remove(org: Org, id: string): Promise<void>;
  /** The spec without what an org may refuse to create, and what to tell the user when it does. */
  reduce?(spec: S, live: S | undefined): { spec: S; advice: string } | undefined;
  /** Path of its page in Lightning Experience. */
  link(id: string, spec: S): string | undefined;
}

export function refsOf(kind: Format, spec: Spec): Ref[] {
  const refs: Ref[] = [];
  kind.mapRefs(spec, (type, name) => {
    refs.push({ type, name });
    return name;
  });
  return refs;
}
