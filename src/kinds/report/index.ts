import { error } from '../../core/diagnostics.js';
import { apiOf } from '../../core/via.js';
import { sameName } from '../../core/words.js';
import { route } from '../../salesforce/org.js';
import { reportType } from '../../salesforce/report-types.js';
import { byTransport } from '../by-transport.js';
import type { Kind } from '../kind.js';
import { carriage } from './carriage.js';
import { check } from './check.js';
import { mapColumns } from './columns.js';
import { complete } from './defaults.js';
import { fromManifest, mapRefs, toManifest } from './manifest.js';
import { normalize } from './normalize.js';
import { checkNoColumns, preflight } from './preflight.js';
import { find, list, listPrivate, rest } from './rest.js';
import { shape } from './shape.js';
import { customTypesOf, isJoined, type ReportSpec } from './spec.js';
import { upgraded } from './upgrade.js';
import { preflightPlan } from './usage.js';

export const report: Kind<ReportSpec> = {
  name: 'report',
  manifestKind: 'Report',
  schema: 'report',
  shape,
  folderKind: 'report-folder',
  stamped: true,
  renamable: true,
  accessKeys: ['folder'],
  carriage,
  check,
  fromManifest,
  toManifest,
  mapRefs,
  needs: (spec) => customTypesOf(spec).map((name) => ({ type: 'report-type', name })),
  preflightPlan,
  place: (spec) => ({ holder: { type: 'report-folder', name: spec.folder }, label: spec.label }),
  link: (id) => route`/lightning/r/Report/${id}/view`,

  list,
  listPrivate,
  find,
  rest,

  xml: async () => (await import('./xml/index.js')).reportXml,
  metadata: () => import('./xml/rules.js'),
  upgraded,
  ...byTransport<ReportSpec>(
    { fromManifest, toManifest, carriage, shape, mapColumns },
    {
      normalize,
      preflight: async (spec, surroundings) => [...checkNoColumns(spec), ...(await preflight(spec, surroundings))],
      complete: async (declared, { org, live }) => complete(declared, live, await reportType(org, declared.type)),
    },
    async () => (await import('./xml/rules.js')).rules,
  ),

  cannotChange(live, spec) {
    if (isJoined(live.format) && !apiOf('report', spec).savesJoinedReports) {
      return error(
        'cannot-change',
        [],
        'In the org this is a joined report, which the REST API cannot save. Import it with --via metadata, or remove its manifest and run `sfplan forget` on it.',
      );
    }
    if (sameName(live.type, spec.type)) return undefined;
    const message = `A report's type cannot change in place (it is ${live.type}). Declare a report with another name and type ${spec.type}, and remove this one.`;
    return error('cannot-change', ['type'], message);
  },
};
