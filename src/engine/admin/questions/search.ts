// Finds uses among definitions, whether those came from an org or from the manifests.
import { idOf, isIdRef, keyOf, kindNameOf, type Ref, refAddress, shortId } from '../../../core/address.js';
import { refsOf } from '../../../core/kind.js';
import type { Path } from '../../../core/path.js';
import type { Spec } from '../../../core/plan.js';
import { sameName } from '../../../core/words.js';
import { matchField, type Place, type ReportTypeInfo } from '../../../fields/index.js';
import { columnsIn } from '../../../kinds/columns.js';
import { kindOf } from '../../../kinds/index.js';
import { type Mention, typesIn, usersIn, valuesIn } from './mentions.js';

/** With an `id` it is the org's, and its references are ids. `owner` is a subscription's. */
export type Definition = { address: string; id?: string; label: string; project?: string; owner?: string; spec: Spec };

export type Hit = {
  in: Definition;
  use: string;
  detail?: string;
  /** The address of the report or dashboard through which it is affected. */
  through?: string;
  /** Nothing says which object the column's field is of, so it may be another field. */
  possible?: boolean;
  path: Path;
};

export const keyOfRef = (ref: Ref): string => (isIdRef(ref.name) ? shortId(idOf(ref.name)) : keyOf(refAddress(ref)));
export const keyOfDefinition = ({ id, address }: Pick<Definition, 'id' | 'address'>): string =>
  id ? shortId(id) : keyOf(address);

function hitsAmong(
  definitions: Definition[],
  mentionsIn: (kind: string, spec: Spec) => Mention[],
  matches: (name: string) => boolean,
): Hit[] {
  return definitions.flatMap((definition) =>
    mentionsIn(kindNameOf(definition.address), definition.spec)
      .filter(({ name }) => matches(name))
      .map(({ use, name, path, detail = name }) => ({ in: definition, use, detail, path })),
  );
}

/** The report type that a column at this place belongs to. */
export type TypeAt = (definition: Definition, place: Place) => ReportTypeInfo;

export const usesOfColumn = (definitions: Definition[], typed: string, typeAt: TypeAt): Hit[] =>
  definitions.flatMap((definition) =>
    columnsIn(kindNameOf(definition.address), definition.spec).flatMap(({ column, ...place }): Hit[] => {
      const { use, path, object } = place;
      const match = matchField(typed, column, typeAt(definition, place), object);
      const detail = object && !column.includes('.') ? `${object}.${column}` : column;
      return match ? [{ in: definition, use, detail, path, possible: match === 'possible' || undefined }] : [];
    }),
  );

/** A report names the custom type Name as Name__c. */
export const usesOfType = (definitions: Definition[], typed: string): Hit[] =>
  hitsAmong(definitions, typesIn, (name) => sameName(name, typed) || sameName(name, `${typed}__c`));

/** `names` are all that a filter might call the user. */
export function usesOfUser(definitions: Definition[], user: { username: string; id?: string; names: string[] }): Hit[] {
  const isId = (text: string): boolean => !!user.id && [user.id, shortId(user.id)].includes(text);
  const isUser = (name: string): boolean => (isIdRef(name) ? isId(shortId(idOf(name))) : sameName(name, user.username));
  return [
    ...definitions
      .filter(({ owner }) => owner && isUser(owner))
      .map((one) => ({ in: one, use: 'owner', path: ['owner'] })),
    ...hitsAmong(definitions, usersIn, isUser).map((hit) =>
      hit.use === 'share' ? hit : { ...hit, detail: undefined },
    ),
    ...hitsAmong(definitions, valuesIn, (text) => isId(text) || user.names.some((name) => sameName(name, text.trim()))),
  ];
}

/** A report or dashboard that is affected; `possible` if only possibly. */
export type Affected = Pick<Definition, 'id' | 'address'> & { possible?: boolean };

export function affectedBy(hits: Hit[]): Affected[] {
  const affected = new Map<string, Affected>();
  for (const {
    in: { id, address },
    possible,
  } of hits) {
    const key = keyOfDefinition({ id, address });
    if (!possible || !affected.has(key)) affected.set(key, { id, address, possible });
  }
  return [...affected.values()];
}

/** The dashboards that show, or the subscriptions that send, what is affected. */
export function downstream(definitions: Definition[], affected: Affected[]): Hit[] {
  const byKey = new Map(affected.map((one) => [keyOfDefinition(one), one]));
  return definitions.flatMap((definition) =>
    refsOf(kindOf(definition.address), definition.spec).flatMap((ref): Hit[] => {
      const source = ref.type === 'report' || ref.type === 'dashboard' ? byKey.get(keyOfRef(ref)) : undefined;
      const isDashboard = kindNameOf(definition.address) === 'dashboard';
      const [use, key] = isDashboard ? ['widget', 'widgets'] : ['subscription', ref.type];
      return source ? [{ in: definition, use, through: source.address, possible: source.possible, path: [key] }] : [];
    }),
  );
}
