// Which field of which object a column is. Nothing else in sfplan should match a column to a field by its name.
export { columnsMeant, isInTable, isJoinedBy, type Match, matchField, mentionOf } from './match.js';
export { isCustom, sameObject, withoutOwnPrefix } from './names.js';
export { type ChangeColumn, columnsOfSpec, type Place } from './places.js';
export { type DescribedColumn, type Field, type ReportTypeInfo, type Resolved, resolve } from './resolve.js';
export { type FieldFile, filesOf, type Source, sourceOf } from './source.js';
export { rename, respell, spell } from './spell.js';
export { fieldsOfValueSet } from './standard.js';
