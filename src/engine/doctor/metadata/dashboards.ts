// Experiments on a dashboard that is deployed. A deploy cannot reach a private folder, so it gets unshared ones.

import { asText } from '../../../core/json.js';
import { orRefused } from '../../../salesforce/errors.js';
import { route } from '../../../salesforce/org.js';
import { childNamed, childText, type XmlElement } from '../../../xml/tree.js';
import { dashboardMoves, describeDashboard } from '../dashboards.js';
import { newFolder } from '../folders.js';
import { cannotTell, type Experiment, type Lab, type Made, type Names, shared } from '../lab.js';
import { dashboardFile, type File, grouping, reportFile } from './files.js';
import { deploy, idOfDeployed, retrieved } from './jobs.js';

const VARIANT = 'BarStacked100';

/** A deployed dashboard. `paths` name its report as Child/Report and as Top/Child/Report. */
type Wall = { names: Names; paths: { leaf: string; full: string }; showing(report: string): File };

const nameOf = ({ name }: Made): string => asText(name) ?? cannotTell('The folder came without its API name.');

/** It is moved to the caller's private folder to be deleted: in the recycle bin, it would hold on to its folder. */
const reserveInFolder = (lab: Lab, kind: 'report' | 'dashboard'): Names =>
  lab.reserve(kind, async (names) => {
    const moved = { folderId: lab.org.user.id };
    for (const id of await lab.idsOf(names)) {
      const body = kind === 'report' ? { reportMetadata: moved } : moved;
      await lab.org.send('PATCH', route`/analytics/${kind}s/${id}`, body).catch(orRefused);
      await lab.remove(kind, id);
    }
  });

const wall = shared(async (lab): Promise<Wall> => {
  if (!(await dashboardMoves(lab))) cannotTell('A dashboard cannot be moved here, so its folder could not be deleted.');
  const top = await newFolder(lab, 'report');
  const [child, boards] = [await newFolder(lab, 'report', top.id), await newFolder(lab, 'dashboard')];
  const [report, names] = [reserveInFolder(lab, 'report'), reserveInFolder(lab, 'dashboard')];
  const groupingColumn = ['STAGE_NAME', 'TYPE'];
  const source = reportFile(report, `${nameOf(top)}/${nameOf(child)}`, {
    groupingsDown: groupingColumn.map(grouping),
  });
  const showing = (path: string): File =>
    dashboardFile(names, nameOf(boards), { componentType: VARIANT, groupingColumn, report: path });
  await deploy(lab, source);
  await deploy(lab, showing(source.member.name));
  return { names, showing, paths: { leaf: `${nameOf(child)}/${report.apiName}`, full: source.member.name } };
});

async function savedWidget(lab: Lab, { showing, paths }: Wall): Promise<XmlElement | undefined> {
  const layout = childNamed(await retrieved(lab, showing(paths.full)), 'dashboardGridLayout');
  return childNamed(childNamed(layout, 'dashboardGridComponents'), 'dashboardComponent');
}

export const DEPLOYED_DASHBOARD_EXPERIMENTS: Record<string, Experiment> = {
  async widgetReportPath(lab) {
    const made = await wall(lab);
    const { leaf, full } = made.paths;
    const afterFull = childText(await savedWidget(lab, made), 'report');
    if (afterFull !== full) return afterFull === leaf ? 'leaf' : 'other';
    await deploy(lab, made.showing(leaf));
    const afterLeaf = childText(await savedWidget(lab, made), 'report');
    return afterLeaf === leaf ? 'asSent' : afterLeaf === full ? 'full' : 'other';
  },
  async echoedWidgetKeepsVariant(lab) {
    const made = await wall(lab);
    const isVariant = async (): Promise<boolean> =>
      childText(await savedWidget(lab, made), 'componentType') === VARIANT;
    if (!(await isVariant())) cannotTell('The widget was not saved as it was deployed.');
    const id = await idOfDeployed(lab, made.names);
    const { components, layout } = await describeDashboard(lab, id);
    await lab.org.send('PATCH', route`/analytics/dashboards/${id}`, { components, layout });
    return isVariant();
  },
};
