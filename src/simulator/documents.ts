import { ApiError, type Call, checkLength, created, NO_CONTENT, notFound, type Reply, type Routes } from './api.js';
import { checkFolderName, removeFolder } from './folders/folders.js';
import { can, isAdmin } from './org/access.js';
import { longId } from './org/ids.js';
import { checkApiName, freeName, nameFromLabel, nameKey } from './org/names.js';
import { newRecord, type Org, touched } from './org/org.js';
import type { Document, Folder } from './org/records.js';
import type { Stamped } from './org/stamped.js';
import { flag, json, object, oneOf, optional, or, read, type Shape, sentKeys, textOrNull } from './shape.js';

const MAX_BODY_BYTES = 5 * 1024 * 1024;

const documentInput = object(
  {
    Name: textOrNull,
    DeveloperName: textOrNull,
    FolderId: textOrNull,
    Body: textOrNull,
    ContentType: textOrNull,
    Type: textOrNull,
    Description: textOrNull,
    Keywords: textOrNull,
    IsPublic: or(flag, false),
    IsInternalUseOnly: or(flag, false),
  },
  ['attributes'],
);

const folderInput = object(
  {
    Name: textOrNull,
    DeveloperName: textOrNull,
    Type: optional(oneOf(['Document', 'Email', 'Report', 'Dashboard'])),
    AccessType: optional(oneOf(['Hidden', 'Public', 'PublicInternal', 'Shared'])),
    IsReadonly: or(flag, false),
  },
  ['attributes'],
);

const saved = ({ id }: Stamped): Reply => created({ id, success: true, errors: [] });
const noAccess = (): ApiError =>
  new ApiError(400, 'INSUFFICIENT_ACCESS_OR_READONLY', 'insufficient access rights on object id');

function sentFields<T extends object>({ body }: Call, shape: Shape<T>): Partial<T> {
  return sentKeys(read(shape, body), read(json, body), true);
}

function required<T>(field: string, value: T | null | undefined): T {
  if (value) return value;
  throw new ApiError(400, 'REQUIRED_FIELD_MISSING', `Required fields are missing: [${field}]`, { fields: [field] });
}

function findDocument(call: Call, id: string): Document {
  const document = call.org.switches.documentsAvailable ? call.org.documents.get(id) : undefined;
  if (!document || !can(call, 'view', document.folderId)) throw notFound();
  if (document.deleted) throw new ApiError(404, 'ENTITY_IS_DELETED', 'entity is deleted');
  return document;
}

function checkUnmodified({ headers }: Call, record: Stamped): void {
  if (record.modifiedAt > Date.parse(String(headers['if-unmodified-since']))) {
    throw new ApiError(412, 'PRECONDITION_FAILED', 'The record was modified after the time in If-Unmodified-Since.');
  }
}

function documentName(org: Org, id: string, label: string, wanted: string | null): string {
  const isTaken = (name: string): boolean =>
    org.documents
      .find('name', nameKey(null, name))
      .some((holder) => holder.id !== id && (!holder.deleted || org.switches.deletedDocumentKeepsName));
  if (!wanted) return freeName(nameFromLabel(label), isTaken);
  checkApiName(wanted);
  if (!isTaken(wanted)) return wanted;
  throw new ApiError(400, org.switches.duplicateDocumentCode, `The unique name ${wanted} is already in use.`, {
    fields: ['DeveloperName'],
  });
}

function checkBody(base64: string): void {
  if (/[^A-Za-z0-9+/=\r\n]/.test(base64)) throw new ApiError(400, 'JSON_PARSER_ERROR', 'Body is not base64.');
  if (Buffer.byteLength(base64, 'base64') > MAX_BODY_BYTES) {
    throw new ApiError(400, 'MAXIMUM_SIZE_OF_DOCUMENT', 'A document can hold at most 5 MB.', { fields: ['Body'] });
  }
}

function saveDocument(call: Call, old: Document): Document {
  const { org, user } = call;
  const {
    Name = old.label,
    DeveloperName = old.developerName,
    FolderId = old.folderId,
    Body = old.base64,
    ...fields
  } = sentFields(call, documentInput);
  const label = required('Name', Name);
  const folderId = longId(required('FolderId', FolderId)) ?? '';
  if (folderId !== user.id && org.folders.get(folderId)?.type !== 'Document') {
    throw new ApiError(400, 'INVALID_CROSS_REFERENCE_KEY', 'invalid cross reference id', { fields: ['FolderId'] });
  }
  if (!can(call, 'edit', folderId) || (old.folderId && !can(call, 'edit', old.folderId))) throw noAccess();
  checkLength('Name', label, 255);
  checkLength('Description', fields.Description, 255);
  checkLength('Keywords', fields.Keywords, 255);
  checkBody(Body ?? '');
  const developerName = documentName(org, old.id, label, DeveloperName);
  return org.documents.put(
    touched(call, { ...old, label, developerName, folderId, base64: Body ?? '', fields: { ...old.fields, ...fields } }),
  );
}

function saveFolder(call: Call, old?: Folder): Folder {
  if (!isAdmin(call.user)) throw noAccess();
  const sent = sentFields(call, folderInput);
  const folder: Folder = {
    ...(old ?? { ...newRecord(call, '00l'), namespace: null, parentId: null, shares: [] }),
    label: required('Name', sent.Name ?? old?.label),
    developerName: required('DeveloperName', sent.DeveloperName ?? old?.developerName),
    type: required('Type', old?.type ?? sent.Type),
    accessType: required('AccessType', sent.AccessType ?? old?.accessType),
    readonly: sent.IsReadonly ?? old?.readonly ?? false,
  };
  checkLength('Name', folder.label, 40);
  checkFolderName(call.org, folder, folder.developerName);
  return call.org.folders.put(touched(call, folder));
}

function managedFolder(call: Call, id: string): Folder {
  const folder = call.org.folders.get(id);
  if (!folder || !can(call, 'view', folder.id)) throw notFound();
  if (!can(call, 'manage', folder.id)) throw noAccess();
  return folder;
}

export const documentRoutes: Routes = {
  'POST /sobjects/Folder': (call) => saved(saveFolder(call)),

  'PATCH /sobjects/Folder/*': (call, id) => {
    const folder = managedFolder(call, id);
    checkUnmodified(call, folder);
    saveFolder(call, folder);
    return NO_CONTENT;
  },

  'DELETE /sobjects/Folder/*': (call, id) => {
    removeFolder(call.org, managedFolder(call, id));
    return NO_CONTENT;
  },

  'POST /sobjects/Document': (call) => {
    if (!call.org.switches.documentsAvailable) throw notFound();
    const blank = {
      label: '',
      developerName: '',
      namespace: null,
      folderId: '',
      deleted: false,
      base64: '',
      fields: {},
    };
    return saved(saveDocument(call, { ...newRecord(call, '015'), ...blank }));
  },

  'PATCH /sobjects/Document/*': (call, id) => {
    const document = findDocument(call, id);
    checkUnmodified(call, document);
    saveDocument(call, document);
    return NO_CONTENT;
  },

  'DELETE /sobjects/Document/*': (call, id) => {
    const document = findDocument(call, id);
    if (!can(call, 'edit', document.folderId)) throw noAccess();
    checkUnmodified(call, document);
    call.org.documents.put(touched(call, { ...document, deleted: true }));
    return NO_CONTENT;
  },

  'GET /sobjects/Document/*/Body': (call, id) => ({
    status: 200,
    body: Buffer.from(findDocument(call, id).base64, 'base64'),
    headers: { 'Content-Type': 'application/octetstream' },
  }),
};
