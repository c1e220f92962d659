import { PUBLIC_FOLDER } from '../../../core/address.js';
import { asTexts, own } from '../../../core/json.js';
import { sameName } from '../../../core/words.js';
import { listMembers } from '../../../salesforce/metadata.js';
import { runSaved } from '../../../salesforce/report-runs.js';
import { childrenNamed, childText } from '../../../xml/tree.js';
import { cannotTell, type Experiment, isRefused, type Lab, type Names, shared } from '../lab.js';
import { describeReport } from '../reports.js';
import { onType, reportFile, TYPE_COLUMNS, typeFile } from './files.js';
import { type Deployed, deploy, deployReport, retrieved, succeeds } from './jobs.js';

const deleteType = (lab: Lab, { apiName }: Names): Promise<boolean> =>
  succeeds(lab, [], { deleted: [{ type: 'ReportType', name: apiName }] });

const reserveType = (lab: Lab): Names =>
  lab.reserve('report type', async (names) => {
    const exists = (await listMembers(lab.org, 'ReportType')).some(({ name }) => sameName(name, names.apiName));
    if (exists && !(await deleteType(lab, names))) cannotTell('The deploy that deletes it failed.');
  });

/** A type, and a report that has its columns. */
const typeInUse = shared(async (lab): Promise<{ type: Names; report: Deployed }> => {
  const type = reserveType(lab);
  await deploy(lab, typeFile(type));
  return { type, report: await deployReport(lab, onType(type)) };
});

/** A spelling that no switch has is given as it is: it is the name of a standard field. */
async function restSpelling(lab: Lab, position: number, known: Record<string, string>): Promise<string> {
  const columns = asTexts((await describeReport(lab, (await typeInUse(lab)).report.id)).detailColumns);
  if (columns.length !== TYPE_COLUMNS.length) cannotTell('REST does not show each of the columns that were deployed.');
  const spelled = String(columns[position]);
  return own(known, spelled) ?? (/^[A-Za-z_.$]{1,60}$/.test(spelled) ? spelled : 'other');
}

export const TYPE_EXPERIMENTS: Record<string, Experiment> = {
  customColumnSpelling: (lab) =>
    restSpelling(lab, 1, {
      'Case.Subject': 'object',
      'Account.Cases.Subject': 'path',
      'Account.Cases$Subject': 'asXml',
    }),
  async customLookupSpelling(lab) {
    const spelled = await restSpelling(lab, 0, { 'Account.Owner.Name': 'name', 'Account.Owner': 'bare' });
    return spelled === TYPE_COLUMNS[0] ? cannotTell('REST spells it as the XML does.') : spelled;
  },
  async customTypeScope(lab) {
    const scope = childText(await retrieved(lab, (await typeInUse(lab)).report.file), 'scope');
    return scope === 'organization' || scope === 'user' ? scope : 'other';
  },
  async reportBesideNewType(lab) {
    // The same two files have been deployed apart, so a failure is due to their being together.
    await typeInUse(lab);
    const type = reserveType(lab);
    const files = [typeFile(type), reportFile(lab.reserve('report'), PUBLIC_FOLDER, onType(type))];
    if (await succeeds(lab, files, { checkOnly: true })) return 'accepted';
    return (await succeeds(lab, files)) ? 'refusedInCheckOnly' : 'refused';
  },
  // These two come last, as they damage the shared report.
  async removingTypeColumn(lab) {
    const { type, report } = await typeInUse(lab);
    if (!(await succeeds(lab, [typeFile(type, TYPE_COLUMNS.slice(0, -1))]))) return 'refused';
    if (await isRefused(runSaved(lab.org, report.id, false))) return 'obsolete';
    const columns = childrenNamed(await retrieved(lab, report.file), 'columns');
    return columns.length < TYPE_COLUMNS.length ? 'stripped' : 'other';
  },
  async deletingTypeInUse(lab) {
    const { type, report } = await typeInUse(lab);
    if (!(await deleteType(lab, type))) return 'refused';
    return (await lab.idsOf(report.names)).length === 0 ? 'deletesReports' : 'other';
  },
};
