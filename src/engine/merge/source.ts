// What the merge needs of wherever resources are read from. Nothing here requires an org.
import type { Finding } from '../../core/diagnostics.js';
import type { LooseMatch, Rename } from '../../core/kind.js';
import type { Resource, Spec } from '../../core/plan.js';
import type { Kind } from '../../kinds/kind.js';
import type { Base } from '../../manifest/bases.js';

export type Source = {
  /** How messages name it, and the folder of its bases. For an org, the environment's name. */
  name: string;
  orgId?: string;
  /** From `readBases`. */
  bases: Map<string, Base>;
  /** The one spelling of a reference. */
  spell: Rename;
};

/** The last time that manifests were applied to the source. */
export type LastApply = {
  /** Changes with every such apply, which tells without a clock whether one came after an import. */
  mark: string;
  /** What the source held then, and holds now, as the ledger lets the two be spelled. An old ledger may not know. */
  sides?: { base: Spec; theirs: Spec };
  /** It was an apply to the org that this sandbox was copied from, so any import from the sandbox is later. */
  isCopied?: boolean;
};

/** What one run did to a resource. `keys` are those that it changed. */
export type PastRun = { before?: Spec; after?: Spec; keys: string[]; isUnseen: boolean };

/** The applies to a resource that this checkout has not seen, as from a branch that is not merged. */
export type Unseen = {
  /** Those that a merge takes in. */
  ids: string[];
  /** The ids of all the applies that the resource's values come from, seen or not. */
  sources: string[];
  /** The keys that they set to something that these files do not declare. For these, the last apply is no base. */
  keys: string[];
  /** Newest first. */
  history: PastRun[];
};

/** One resource, as a source holds it. */
export type Incoming = {
  address: string;
  kind: Kind;
  /** With references by name. */
  held: Spec;
  /** What its manifest declares, if it has one. */
  resource?: Resource;
  identity?: Pick<Base, 'id' | 'file' | 'apiName' | 'owner'>;
  /** Lets the next merge take `held` from the base, and not read it again. */
  stamp?: string;
  lastApply?: LastApply;
  unseen?: Unseen;
  protect?: boolean;
  /** Users whose shares are left out unless the manifest names them. */
  implicitSharers?: string[];
  /** Warnings about values that belong to the source alone. */
  findings?(): Promise<Finding[]>;
  /** `spec`, with the spelling of `like` wherever the two mean the same. */
  normalize(spec: Spec, like: Spec, looseMatch: LooseMatch): Promise<Spec>;
  /** `declared`, with what it leaves open filled in from `held`. Unless `isFresh`, what the last apply declared and it does not is removed. */
  complete(declared: Spec, held?: Spec, isFresh?: boolean): Promise<Spec>;
};
