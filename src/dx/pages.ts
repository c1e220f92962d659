// The reports and dashboards that Lightning pages and page layouts show. Both name them by API name.
import { addressOf } from '../core/address.js';
import { type Diagnostic, SfplanError } from '../core/diagnostics.js';
import { childNamed, childText, type XmlElement } from '../xml/tree.js';
import { readXml } from './read.js';
import { projectOf, shownIn, type Tree, walk } from './tree.js';

export type Page = {
  type: 'page' | 'layout';
  /** As in `Account_Record_Page` or `Account-Account Layout`. */
  name: string;
  /** Inside the directory that was given, with forward slashes. */
  path: string;
};

/** One report chart or embedded dashboard. */
export type Showing = {
  page: Page;
  /** As in `report/Open_Pipeline`, with no folder and without the project's own namespace. Compare it by `keyOf`. */
  address: string;
  /** As messages show it. */
  file: string;
  line: number;
  /** The report's column that a chart on a record's page is filtered by, as in `ACCOUNT_ID`. */
  filter?: { column: string; line: number };
};

type Found = { kind: 'report' | 'dashboard'; name?: XmlElement; filter?: XmlElement };

/** The page or layout that a path holds. Without `-meta.xml`, only its directory tells a layout from any other file. */
export function pageAt(path: string): Page | undefined {
  const [, directory, name, suffix, meta] = /(?:([^/]+)\/)?([^/]+)\.(flexipage|layout)(-meta\.xml)?$/.exec(path) ?? [];
  if (!name || !(meta || directory === `${suffix}s`)) return undefined;
  return { type: suffix === 'layout' ? 'layout' : 'page', name, path };
}

const propertyOf = ({ children }: XmlElement, name: string): XmlElement | undefined =>
  childNamed(
    children.find((child) => child.name === 'componentInstanceProperties' && childText(child, 'name') === name),
    'value',
  );

/** Any component counts: a custom one with a `reportName` needs its report as much as `flexipage:reportChart` does. */
export function shownOn(node: XmlElement): Found[] {
  if (node.name === 'reportChartComponent')
    return [
      { kind: 'report', name: childNamed(node, 'reportName'), filter: childNamed(node, 'contextFilterableField') },
    ];
  if (!childNamed(node, 'componentInstanceProperties')) return node.children.flatMap(shownOn);
  return [
    { kind: 'report', name: propertyOf(node, 'reportName'), filter: propertyOf(node, 'reportFilter') },
    { kind: 'dashboard', name: propertyOf(node, 'dashboardName') },
  ];
}

/** `Sales/acme__Pipeline` and `%%%NAMESPACE%%%Pipeline` are `Pipeline`, in a project whose namespace is acme. */
export function apiName(written: string, namespace: string | undefined): string {
  const name = written
    .trim()
    .replace(/^.*\//s, '')
    .replace(/^%%%\w+%%%/, '');
  const prefix = `${namespace}__`.toLowerCase();
  return namespace && name.toLowerCase().startsWith(prefix) ? name.slice(prefix.length) : name;
}

/** What one page shows. Throws for a file that is broken or too large. */
export function readPage(tree: Tree, page: Page, namespace?: string): Showing[] {
  return shownOn(readXml(tree, page.path)).flatMap(({ kind, name, filter }) => {
    const shown = apiName(name?.text ?? '', namespace);
    if (!shown) return [];
    return {
      page,
      address: addressOf(kind, shown),
      file: shownIn(tree, page.path),
      line: name?.line ?? 1,
      ...(filter?.text.trim() && { filter: { column: filter.text.trim(), line: filter.line ?? 1 } }),
    };
  });
}

/** What every page and layout below the directory shows. A file that cannot be read is an error, and the rest are read. */
export function readPages(tree: Tree): { showings: Showing[]; diagnostics: Diagnostic[] } {
  const { files, unfollowed } = walk(tree, pageAt);
  const namespace = projectOf(tree)?.namespace;
  const diagnostics = [...unfollowed];
  const showings = files.flatMap((page) => {
    try {
      return readPage(tree, page, namespace);
    } catch (thrown) {
      if (!(thrown instanceof SfplanError)) throw thrown;
      diagnostics.push(...thrown.diagnostics);
      return [];
    }
  });
  return { showings, diagnostics };
}
