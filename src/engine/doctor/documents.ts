// Experiments on Documents, which hold the ledger. They sit in the caller's personal folder.

import type { JsonObject } from '../../core/json.js';
import { type ApiError, isRefusal } from '../../salesforce/errors.js';
import { mayQuery } from '../../salesforce/soql.js';
import { cannotTell, type Experiment, errorOf, type Lab, safeCode, shared } from './lab.js';

const isAvailable = shared(({ org }) => mayQuery(org, 'SELECT Id FROM Document LIMIT 1'));

/** Makes a Document, and gives the refusal, if any, of a second with the same API name. */
async function refusalOfNamesake(lab: Lab, deleteFirst: boolean): Promise<ApiError | undefined> {
  if (!(await isAvailable(lab))) cannotTell('This user cannot use Documents.');
  let DeveloperName: string | undefined;
  function record(Name: string, apiName: string): JsonObject {
    DeveloperName ??= apiName;
    return { Name, DeveloperName, FolderId: lab.org.user.id, Body: Buffer.from(Name).toString('base64') };
  }
  const first = await lab.make('document', record);
  if (deleteFirst) await lab.remove('document', first.id);
  const thrown = await errorOf(lab.make('document', record));
  if (thrown === undefined || isRefusal(thrown)) return thrown;
  throw thrown;
}

export const DOCUMENT_EXPERIMENTS: Record<string, Experiment> = {
  documentsAvailable: isAvailable,
  deletedDocumentKeepsName: async (lab) => (await refusalOfNamesake(lab, true)) !== undefined,
  async duplicateDocumentCode(lab) {
    const refusal = await refusalOfNamesake(lab, false);
    return refusal ? safeCode(refusal) || 'other' : 'accepted';
  },
};
