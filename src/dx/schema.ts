// The fields, record types and value sets that the files of a DX project define.
import { type Diagnostic, SfplanError } from '../core/diagnostics.js';
import type { FieldFile } from '../fields/index.js';
import { childNamed, childrenNamed, childText, type XmlElement } from '../xml/tree.js';
import { readXml } from './read.js';
import { shownIn, type Tree, walk } from './tree.js';

/** A picklist value or a record type. */
export type Choice = { name: string; label?: string };

/** A picklist has `values` of its own, or names a global `valueSet`. One whose file is broken has only its name. */
export type FieldDefinition = FieldFile & {
  file: string;
  label?: string;
  type?: string;
  values?: Choice[];
  valueSet?: string;
};

export type Schema = {
  fields: FieldDefinition[];
  recordTypes: (Choice & { object: string; file: string })[];
  /** A standard one holds the values of standard picklists, as OpportunityStage does. */
  valueSets: { name: string; isStandard: boolean; values?: Choice[]; file: string }[];
  /** A file that cannot be read is an error, and the rest are read. */
  diagnostics: Diagnostic[];
};

type SchemaFile = { path: string; type: string; name: string; object: string };

const OF_OBJECT = /(?:^|\/)([^/]+)\/(?:fields|recordTypes)\/([^/]+)\.(field|recordType)-meta\.xml$/;
const VALUE_SET = /(?:^|\/)()([^/]+)\.((?:global|standard)ValueSet)(?:-meta\.xml)?$/;
// In the Metadata API's layout, an object's file holds its fields and record types.
const WHOLE_OBJECT = /(?:^|\/)objects\/(([^/]+))\.(object)$/;

export function schemaFileAt(path: string): SchemaFile | undefined {
  const [, object = '', name, type] = OF_OBJECT.exec(path) ?? VALUE_SET.exec(path) ?? WHOLE_OBJECT.exec(path) ?? [];
  return name && type ? { path, type, name, object } : undefined;
}

const textIn = (node: XmlElement | undefined, name: string): string | undefined => childText(node, name)?.trim();

const choicesIn = (holder: XmlElement | undefined, element: string): Choice[] | undefined =>
  holder &&
  childrenNamed(holder, element).map((value) => ({
    name: textIn(value, 'fullName') ?? '',
    label: textIn(value, 'label'),
  }));

function fieldIn(node: XmlElement | undefined, object: string, field: string, file: string): FieldDefinition {
  const valueSet = childNamed(node, 'valueSet');
  return {
    object,
    field,
    file,
    label: textIn(node, 'label'),
    type: textIn(node, 'type'),
    referenceTo: textIn(node, 'referenceTo'),
    relationshipName: textIn(node, 'relationshipName'),
    values: choicesIn(childNamed(valueSet, 'valueSetDefinition'), 'value'),
    valueSet: textIn(valueSet, 'valueSetName'),
  };
}

export function readSchema(tree: Tree): Schema {
  const schema: Schema = { fields: [], recordTypes: [], valueSets: [], diagnostics: [] };
  for (const { path, type, name, object } of walk(tree, schemaFileAt).files) {
    const file = shownIn(tree, path);
    let root: XmlElement | undefined;
    try {
      root = readXml(tree, path);
    } catch (thrown) {
      if (!(thrown instanceof SfplanError)) throw thrown;
      schema.diagnostics.push(...thrown.diagnostics);
    }
    const defined = (one: string, many: string): [string, XmlElement | undefined][] =>
      type === one
        ? [[name, root]]
        : childrenNamed(type === 'object' ? root : undefined, many).map((node) => [
            textIn(node, 'fullName') ?? '',
            node,
          ]);
    for (const [field, node] of defined('field', 'fields')) schema.fields.push(fieldIn(node, object, field, file));
    for (const [name, node] of defined('recordType', 'recordTypes'))
      schema.recordTypes.push({ object, name, label: textIn(node, 'label'), file });
    if (!type.endsWith('ValueSet')) continue;
    const isStandard = type === 'standardValueSet';
    schema.valueSets.push({
      name,
      isStandard,
      values: choicesIn(root, isStandard ? 'standardValue' : 'customValue'),
      file,
    });
  }
  return schema;
}
