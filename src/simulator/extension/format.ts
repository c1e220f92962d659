import { DEFAULT_LIMITS } from '../org/allowances.js';
import { isApiName } from '../org/names.js';
import { PERMISSIONS } from '../org/permissions.js';
import { type DataType, OPERATORS } from '../reports/report-type.js';
import {
  flag,
  integer,
  json,
  list,
  map,
  matching,
  object,
  oneOf,
  optional,
  or,
  type Shape,
  scalarText,
  text,
} from '../shape.js';

// schemas/simulator.schema.json describes the same format for editors.

const apiName = matching<string>(
  'an API name such as Sales_Ops',
  (value) => typeof value === 'string' && isApiName(value),
);
const word = matching<string>('a name without spaces', (value) => typeof value === 'string' && /^\S+$/.test(value));
const portal = optional(oneOf(['partner', 'customer']));

function someOf<Key extends string, T>(keys: readonly Key[], item: Shape<T>): Shape<Partial<Record<Key, T>>> {
  const all = object(Object.fromEntries(keys.map((key) => [key, optional(item)])));
  return (value, at) => withoutUndefined(all(value ?? {}, at)) as Partial<Record<Key, T>>;
}

export function withoutUndefined<T extends object>(value: T): T {
  return Object.fromEntries(Object.entries(value).filter(([, each]) => each !== undefined)) as T;
}

const column = object({
  name: word,
  label: optional(text),
  type: or(oneOf(Object.keys(OPERATORS) as DataType[]), 'string'),
  values: optional(list(scalarText)),
});

const reportType = object({
  name: word,
  label: optional(text),
  category: optional(text),
  historical: optional(flag),
  columns: list(column),
  defaultColumns: optional(list(text)),
  dateColumn: optional(text),
  ownerColumn: optional(text),
  scopes: optional(list(text)),
  standardFilters: map(list(scalarText)),
  related: map(list(column)),
  rows: list(json),
});

export const extension = object({
  $schema: optional(text),
  namespace: optional(apiName),
  openSchema: or(flag, false),
  users: list(
    object({
      username: word,
      name: optional(text),
      active: optional(flag),
      admin: optional(flag),
      role: optional(text),
      portal,
      permissions: someOf(PERMISSIONS, flag),
    }),
  ),
  groups: list(
    object({
      name: apiName,
      label: optional(text),
      type: optional(oneOf(['Regular', 'Queue', 'ChannelProgramGroup'])),
      members: optional(list(text)),
      groups: optional(list(text)),
      roles: optional(list(text)),
      rolesAndSubordinates: optional(list(text)),
    }),
  ),
  roles: list(object({ name: apiName, label: optional(text), parent: optional(text), portal })),
  reportTypes: list(reportType),
  limits: someOf(Object.keys(DEFAULT_LIMITS) as (keyof typeof DEFAULT_LIMITS)[], integer(0)),
  switches: or(json, {}),
});

export type Extension = ReturnType<typeof extension>;
export type TypeExtension = ReturnType<typeof reportType>;
export type ColumnExtension = ReturnType<typeof column>;
