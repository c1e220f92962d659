// All that the rest of sfplan knows of a kind. A kind never orders, prints or decides ownership.

import type { Ref } from '../core/address.js';
import type { Instance as InstanceOf } from '../core/decide.js';
import type { Finding } from '../core/diagnostics.js';
import type { Directory } from '../core/directory.js';
import type { JsonObject } from '../core/json.js';
import type { Live, LooseMatch, Row, Rules } from '../core/kind.js';
import type { Change, Resource, Spec } from '../core/plan.js';
import type { Via } from '../core/via.js';
import type { ApiError } from '../salesforce/errors.js';
import type { Org } from '../salesforce/org.js';
import type { XmlCodec } from '../xml/codec.js';
import type { Setting } from './carriage.js';

export type Instance = InstanceOf<Kind>;

/** The spec of another resource: the declared one, or else the org's. */
export type SpecOf = (ref: Ref) => Promise<Spec | undefined>;

export type Surroundings<S extends Spec = Spec> = {
  org: Org;
  /** Another resource, as it will be after the apply. */
  planned: SpecOf;
  /** The same, only if the project declares it, and so at no cost. */
  declared(ref: Ref): Spec | undefined;
  /** Every change in the plan. */
  changes: Change[];
  live?: S;
};

/** A finding about a resource. With `ref`, it is placed where that name is written. */
export type Noted = Finding & { address?: string; ref?: Ref };

/** A whole plan, for the checks that look past one resource. */
export type PlanView = {
  org: Org;
  directory: Directory;
  changes: Change[];
  /** By address key. */
  instances: Map<string, Instance>;
  /** The specs of listed rows, with references by id. Undefined for one that cannot be read. */
  read(kind: Kind['name'], rows: Row[], via?: Via): Promise<(Spec | undefined)[]>;
};

export type Completion<S extends Spec = Spec> = {
  org: Org;
  specOf?: SpecOf;
  live?: S;
  /** What the manifest declared at the last apply. */
  previous?: S;
  /** By name: the resources that it follows and that this apply declares anew. */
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

/** A kind's calls to the REST API, and that API's quirks. References are ids. */
export interface RestResource<S extends Spec = Spec> {
  /** A fresh listing of what could be the result of creating this spec. */
  lookFor(org: Org, spec: S): Promise<Row[]>;
  /** Undefined only when the org says that it is gone. `listed` may spare the call. */
  read(org: Org, id: string, listed?: Row): Promise<Live<S> | undefined>;
  create(write: Write<S>): Promise<{ id: string; name?: string }>;
  /** Gives the spec that the org answered with, where it answers with one. */
  update(update: Update<S>): Promise<S | undefined>;
  remove(org: Org, id: string): Promise<void>;
  /** Whether a refused create may be about the API name alone, and so is worth sending without one. */
  mayRefuseName?(refusal: ApiError): boolean;
  /** A dashboard without the filters that an org may refuse to create, and what to tell the user when it does. */
  reduce?(spec: S, live: S | undefined): { spec: S; advice: string } | undefined;
  /** Why REST could never save this one, as with a joined report. */
  whyNotSaved?(row: Row, spec?: S): string | undefined;
  /** How many items a folder holds right now. It is deleted only when empty. */
  countContents?(org: Org, id: string): Promise<number>;
}

/** A kind's quirks in an org's Metadata API. DX files know nothing of these. */
export interface MetadataResource<S extends Spec = Spec> {
  /** The spec with its values in the form that this org's XML takes. An org may keep what a file leaves out of `live`. */
  beforeDeploy?(org: Org, spec: S, live?: S): Promise<S>;
  /** Refuses, say, if a report has begun to use this type since the plan. With no `spec`, it is to be deleted. */
  whyNotReplace?(org: Org, directory: Directory, row: Row, live?: S, spec?: S): Promise<string | undefined>;
  /** A spec that means the same, without the setting that a deploy was refused for. */
  afterRefusal?(spec: S, problem: string): S | undefined;
  /** Forgets what was cached of the one with this API name. */
  afterDeploy?(org: Org, name: string): void;
  /** Mends what the XML does not say reliably, such as a running user, from the org's records. */
  afterRetrieve?(org: Org, retrieved: { id: string; spec: S }[]): Promise<S[]>;
}

/** How a kind is written in YAML. Needs no org. */
export interface Format<S extends Spec = Spec> extends Rules<S> {
  /** The value of `kind:` in a manifest. */
  manifestKind: string;
  /** The file in schemas/, less its ending. */
  schema: string;
  /** For a kind that either API can write: the settings that only one of them carries. */
  carriage?: Setting[];
  /** What the schema cannot check. */
  check(manifest: JsonObject): Iterable<Finding>;
  /** What is wrong between the project's resources of this kind. */
  checkTogether?(resources: Resource[]): Iterable<Noted>;
  fromManifest(manifest: JsonObject): S;
  /** The shortest manifest keys that give this spec. */
  toManifest(spec: S): JsonObject;
  /** The spec without what a create sends anyway, unless it is declared: removing that would leave other orgs as they are. */
  withoutAutomatic?(spec: S, declared?: S): S;
  /** A stored spec, or a manifest's keys, as its XML would be read today, where an earlier release read it otherwise. */
  upgraded?(stored: S, isFromFile: boolean): S;
}

/** How a kind is found in an org, whichever API writes it. */
export interface Listed<S extends Spec = Spec> {
  list(org: Org, wanted: S[]): Promise<Row[]>;
  /** `list` gives only what could match the wanted specs, and nothing when none is wanted. */
  listsOnlyWanted?: boolean;
  /** All of them, with no call if they have been listed since the rest of the org was. */
  listOnce?(org: Org): Promise<Row[]>;
  /** The caller's own subscriptions, for an import. `isThorough` adds those that an org may refuse to list. */
  listOwn?(org: Org, isThorough: boolean): Promise<Row[]>;
  /** Those in other people's private folders. Undefined for a user who may not see them. */
  listPrivate?(org: Org): Promise<Row[] | undefined>;
  /** Fresh rows for these ids, where the listing says who saved each last. */
  find?(org: Org, ids: string[]): Promise<Row[]>;
  /** Path of its page in Lightning Experience. */
  link(id: string, spec: S): string | undefined;
}

/** What a plan asks of a kind. */
export interface Comparable<S extends Spec = Spec> {
  /** `live`, with the spelling of `like` wherever the two mean the same. */
  normalize(live: S, like: S, org: Org, looseMatch: LooseMatch, specOf: SpecOf): Promise<S>;
  /** What the org should hold: the declared spec, with what it leaves to the org filled in from the live one. */
  complete(declared: S, context: Completion<S>): Promise<S>;
  /** What the org would refuse in one spec. */
  preflight?(spec: S, surroundings: Surroundings<S>): Promise<Finding[]>;
  /** What the org would refuse, or a person regret, in the plan as a whole. */
  preflightPlan?(plan: PlanView): Promise<Noted[]>;
}

/** `xml` serves DX files as well as the Metadata API. It and `metadata` are loaded on demand. */
export interface Kind<S extends Spec = Spec> extends Format<S>, Listed<S>, Comparable<S> {
  rest?: RestResource<S>;
  xml?(): Promise<XmlCodec<S>>;
  metadata?(): Promise<MetadataResource<S>>;
}
