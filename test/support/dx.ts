// Small DX files, and a directory with no project to import them into.
import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { git } from './team.js';
import { checkout, ROOT } from './world.js';
import { document, outline } from './xml.js';

export const APP = 'force-app/main/default';

export const reportXml = (label = 'Deals', more = '') =>
  document(
    'Report',
    `\n<columns><field>AMOUNT</field></columns>\n<format>Tabular</format>\n<name>${label}</name>\n<reportType>Opportunity</reportType>\n${more}`,
  );

export const filterXml = (column, value) =>
  `<filter><criteriaItems><column>${column}</column><operator>equals</operator><value>${value}</value></criteriaItems></filter>`;

export const folderXml = (label, more = '', type = 'ReportFolder') => document(type, `${more}<name>${label}</name>`);

export const shareXml = (type, name, level = 'View') =>
  `<folderShares><accessLevel>${level}</accessLevel><sharedTo>${name}</sharedTo><sharedToType>${type}</sharedToType></folderShares>`;

export const dashboardXml = (reports, user = 'lead@example.com') =>
  document(
    'Dashboard',
    `<leftSection><columnSize>Medium</columnSize>${reports
      .map((report) => `<components><componentType>Bar</componentType><report>${report}</report></components>`)
      .join('')}</leftSection><rightSection><columnSize>Medium</columnSize></rightSection>
    <runningUser>${user}</runningUser><title>Overview</title>`,
  );

export const typeXml = (fields = ['Name']) =>
  document(
    'ReportType',
    `<baseObject>Account</baseObject><category>accounts</category><deployed>true</deployed><label>Clients</label><sections>${fields
      .map(
        (field) =>
          `<columns><checkedByDefault>false</checkedByDefault><field>${field}</field><table>Account</table></columns>`,
      )
      .join('')}<masterLabel>Accounts</masterLabel></sections>`,
  );

/** A directory that holds these files below `under`, and no project. */
export function repository(files = {}, under = APP) {
  const project = checkout({});
  rmSync(project.path('sfplan.yaml'));
  for (const [file, text] of Object.entries(files)) project.write(join(under, file), text);
  return project;
}

export const outlines = (files) =>
  Object.fromEntries(Object.entries(files).map(([file, text]) => [file, outline(text)]));

/** The text of each file below a directory. */
export const filesIn = (dir) =>
  Object.fromEntries(
    readdirSync(dir, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => join(entry.parentPath, entry.name))
      .sort()
      .map((path) => [path.slice(dir.length + 1).replaceAll('\\', '/'), readFileSync(path, 'utf8')]),
  );

/** The three commands. Gives what the import said, and the exported files. */
export async function importAndExport(project, dir = 'force-app') {
  const imported = JSON.parse((await project.must(['import', '--dx', dir, '--format', 'json'])).stdout);
  await project.must('validate');
  await project.must('export --dx out');
  return { imported, out: filesIn(project.path('out')) };
}

/** A Salesforce DX project whose one package directory is force-app. The files' paths are from its top. */
export const dxProject = (files = {}, settings = {}, under = '.') =>
  repository(
    { 'sfdx-project.json': JSON.stringify({ packageDirectories: [{ path: 'force-app' }], ...settings }), ...files },
    under,
  );

/** A Lightning page. Each component is its properties, such as `{ reportName: 'Deals' }`, one on a line. */
export const pageXml = (...components) =>
  document(
    'FlexiPage',
    `<flexiPageRegions>${components
      .map((properties) =>
        Object.entries(properties).map(
          ([name, value]) =>
            `\n<componentInstanceProperties><name>${name}</name><value>${value}</value></componentInstanceProperties>`,
        ),
      )
      .map((lines) => `<itemInstances><componentInstance>${lines.join('')}</componentInstance></itemInstances>`)
      .join('')}</flexiPageRegions>`,
  );

export const layoutXml = (report, more = '') =>
  document(
    'Layout',
    `<layoutSections><layoutColumns><layoutItems><reportChartComponent>${more}\n<reportName>${report}</reportName></reportChartComponent></layoutItems></layoutColumns></layoutSections>`,
  );

/** `more` is XML, such as a lookup's `referenceTo`. */
export const fieldXml = (name, type = 'Text', more = '', label = name) =>
  document('CustomField', `\n<fullName>${name}</fullName>\n<label>${label}</label>\n<type>${type}</type>${more}`);

export const lookupXml = (name, to, relationship) =>
  fieldXml(name, 'Lookup', `<referenceTo>${to}</referenceTo><relationshipName>${relationship}</relationshipName>`);

/** Takes `Object.Field`. */
export const fieldPath = (name, under = APP) => `${under}/objects/${name.replace('.', '/fields/')}.field-meta.xml`;

export const reportPath = (name) => `${APP}/reports/Sales/${name}.report-meta.xml`;

export const columnsXml = (...names) => names.map((name) => `\n<columns><field>${name}</field></columns>`).join('');

/** Commits all of a directory to main, in a new repository if it has none. */
export function committed(project) {
  git(project.dir, 'init', '-q', '-b', 'main');
  git(project.dir, 'add', '-A');
  git(project.dir, 'commit', '-qm', 'Sample');
  return Object.assign(project, {
    git: (...args) => git(project.dir, ...args),
    remove: (...files) => files.forEach((file) => void rmSync(project.path(file), { recursive: true })),
  });
}

/** A copy of examples/shipping. */
export function shipping() {
  const project = repository();
  cpSync(join(ROOT, 'examples/shipping'), project.dir, { recursive: true });
  return project;
}
