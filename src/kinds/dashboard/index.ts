import { apiOf } from '../../core/via.js';
import { route } from '../../salesforce/org.js';
import { byTransport } from '../by-transport.js';
import type { Kind } from '../kind.js';
import { accessNotes } from './access.js';
import { withoutAutomatic } from './automatic.js';
import { carriage } from './carriage.js';
import { check } from './check.js';
import { mapColumns } from './columns.js';
import { complete } from './defaults.js';
import { checkLostReports } from './lost-reports.js';
import { fromManifest, mapRefs, toManifest } from './manifest.js';
import { normalize } from './normalize.js';
import { preflight } from './preflight.js';
import { find, list, listPrivate, rest } from './rest.js';
import { shape } from './shape.js';
import type { DashboardSpec } from './spec.js';
import { upgraded } from './upgrade.js';
import { checkViewerRun } from './viewer-run.js';

export const dashboard: Kind<DashboardSpec> = {
  name: 'dashboard',
  manifestKind: 'Dashboard',
  schema: 'dashboard',
  shape,
  folderKind: 'dashboard-folder',
  follows: 'report',
  stamped: true,
  renamable: false,
  accessKeys: ['folder', 'runAs'],
  carriage,
  check,
  fromManifest,
  toManifest,
  withoutAutomatic: (spec, declared) => (apiOf('dashboard', spec).isVerbatim ? spec : withoutAutomatic(spec, declared)),
  upgraded,
  mapRefs,
  preflightPlan: async (plan) => [...(await checkViewerRun(plan)), ...(await checkLostReports(plan))],
  accessNotes,
  isAwaited: ({ path, before }) => before === undefined && /^filters\[\d+\]$|\.filterColumns\./.test(path),
  place: (spec) => ({ holder: { type: 'dashboard-folder', name: spec.folder }, label: spec.label }),
  link: (id) => route`/lightning/r/Dashboard/${id}/view`,

  list,
  listPrivate,
  find,
  rest,
  xml: async () => (await import('./xml/index.js')).dashboardXml,
  metadata: () => import('./xml/rules.js'),
  ...byTransport<DashboardSpec>(
    { fromManifest, toManifest, carriage, shape, mapColumns },
    { normalize, preflight, complete },
    async () => (await import('./xml/rules.js')).rules,
  ),
};
