import type { Stamped } from '../org/stamped.js';
import type { DataType } from '../reports/report-type.js';
import type { Switches } from '../switches.js';
import type { Element } from './xml/element.js';

/** The XML that a report or dashboard was last deployed as. The record's `definition` is REST's view of it. */
export interface Deployed<Definition> {
  xml: Element;
  /** The definition as the deploy left it, once a REST save has come after. */
  before?: Definition;
}

export interface DeployedWidget {
  componentId: string;
  reportId: string | null;
  /** Set once a REST save has turned a variant, such as BarStacked100, into what REST calls it. */
  flattened?: boolean;
}

export interface CustomType extends Stamped {
  developerName: string;
  xml: Element;
}

export interface AdoptedType {
  columns: Record<string, DataType>;
  scopes: string[];
  /** The columns of each object that a cross filter names. */
  related: Record<string, string[]>;
}

/** Something that an org with an open schema took in because a deploy named it. */
export type Adopted = { id: string; name: string } & (
  | { kind: 'user' | 'role'; portal?: 'partner' | 'customer' }
  | { kind: 'group'; type: 'Regular' | 'ChannelProgramGroup' }
  | ({ kind: 'reportType' } & AdoptedType)
);

/** What is left of an item's XML after a REST save. A person working in Salesforce loses nothing. */
export function afterRestSave<Definition, Kept extends Deployed<Definition>>(
  { org, viaUi }: { org: { switches: Switches }; viaUi: boolean },
  { deployed, definition }: { deployed?: Kept; definition: Definition },
): Kept | undefined {
  if (!deployed || !(viaUi || org.switches.patchKeepsUnseenSettings)) return undefined;
  return { ...deployed, before: deployed.before ?? definition };
}
