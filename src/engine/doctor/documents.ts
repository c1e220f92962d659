// Experiments on Documents, which hold the ledger. They sit in the caller's personal folder.
import { ApiError, orRefused } from '../../salesforce/errors.js';
import { query } from '../../salesforce/soql.js';
import { asRefusal, cannotTell, type Experiment, type Lab, type Made, safeCode } from './lab.js';

const isAvailable = (lab: Lab): Promise<boolean> =>
  lab.once('documents', async () => Boolean(await query(lab.org, 'SELECT Id FROM Document LIMIT 1').catch(orRefused)));

/** Makes a Document, and then tries for a second with the same API name. */
async function namesake(lab: Lab, deleteFirst: boolean): Promise<Made | ApiError> {
  if (!(await isAvailable(lab))) cannotTell('This user cannot use Documents.');
  let name: string | undefined;
  const make = (): Promise<Made> =>
    lab.make('document', (label, apiName) => {
      name ??= apiName;
      return {
        Name: label,
        DeveloperName: name,
        FolderId: lab.org.user.id,
        Body: Buffer.from(label).toString('base64'),
      };
    });
  const first = await make();
  if (deleteFirst) await lab.remove('document', first.id);
  return make().catch(asRefusal);
}

export const DOCUMENT_EXPERIMENTS: Record<string, Experiment> = {
  documentsAvailable: isAvailable,
  deletedDocumentKeepsName: async (lab) => (await namesake(lab, true)) instanceof ApiError,
  async duplicateDocumentCode(lab) {
    const second = await namesake(lab, false);
    return second instanceof ApiError ? safeCode(second) || 'other' : 'accepted';
  },
};
