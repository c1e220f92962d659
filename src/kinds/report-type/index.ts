import { error, type Finding } from '../../core/diagnostics.js';
import { equal, type JsonObject } from '../../core/json.js';
import { sameName } from '../../core/words.js';
import { route } from '../../salesforce/org.js';
import { forgetReportType } from '../../salesforce/report-types.js';
import type { Kind } from '../kind.js';
import { check } from './check.js';
import { interim } from './interim.js';
import { find, list, listTypes } from './listing.js';
import { onlyShrinks } from './losses.js';
import { fromManifest, toManifest } from './manifest.js';
import { shape } from './shape.js';
import type { ReportTypeSpec } from './spec.js';
import { preflightPlan, whyNotReplace } from './usage.js';

function* checkName({ renamedFrom }: JsonObject): Generator<Finding> {
  const message =
    'Reports name their type by its API name, so a report type cannot be renamed. Declare a new one, and remove this one.';
  if (renamedFrom !== undefined) yield error('invalid-key', ['renamedFrom'], message);
}

export const reportTypeKind: Kind<ReportTypeSpec> = {
  name: 'report-type',
  manifestKind: 'ReportType',
  schema: 'report-type',
  shape,
  stamped: true,
  listsOnlyWanted: true,
  renamable: false,
  accessKeys: [],
  check: (manifest) => [...check(manifest), ...checkName(manifest)],
  fromManifest,
  toManifest,
  mapRefs: (spec) => spec,
  // It is found by its API name alone.
  place: () => ({ label: '' }),
  link: (id) => route`/lightning/setup/CustomReportTypes/page?address=%2F${id}`,
  list,
  listOnce: listTypes,
  find,
  onlyShrinks,
  interim,
  preflightPlan,
  metadata: async () => ({ whyNotReplace, afterDeploy: (org, name) => forgetReportType(org, `${name}__c`) }),
  xml: async () => (await import('./xml.js')).reportTypeXml,
  normalize: async (live, like) =>
    equal(live, like) ? live : (await import('./xml.js')).reportTypeXml.normalize(live, like),
  complete: async (declared) => declared,

  cannotChange(live, spec) {
    if (sameName(live.object, spec.object)) return undefined;
    const message = `A report type's object cannot change (it is ${live.object}). Declare a type with another name, and remove this one.`;
    return error('cannot-change', ['object'], message);
  },
};
