// Responses that others recorded from real orgs. They are not part of the project, so these skip without them.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { decodeUnsorted } from '../../src/kinds/dashboard/decode.js';
import { encode as encodeDashboard } from '../../src/kinds/dashboard/encode.js';
import { dashboard } from '../../src/kinds/dashboard/index.js';
import { reportFolder } from '../../src/kinds/folder/index.js';
import { decode } from '../../src/kinds/report/decode.js';
import { encode } from '../../src/kinds/report/encode.js';
import { report } from '../../src/kinds/report/index.js';
import { readDocument } from '../../src/manifest/documents.js';
import { documentYaml } from '../../src/manifest/render-yaml.js';
import { readResource } from '../../src/manifest/resource.js';
import { readLimit } from '../../src/salesforce/limits.js';
import { hasShared, SHARED } from '../support/world.js';

const named = (prefix) =>
  (hasShared ? readdirSync(join(SHARED, 'recorded')) : []).filter((name) => name.startsWith(prefix));
const recorded = (name) => JSON.parse(readFileSync(join(SHARED, 'recorded', name), 'utf8'));
const answering = (name) => {
  const give = async () => recorded(name).body;
  return { get: give, create: give, send: give, cached: (_, read) => read() };
};

/** The spec after being written as YAML and read again. Ids become names on the way, as in an import. */
function throughYaml(kind, spec) {
  const [toName, toId] = [
    (type, id) => (type === 'user' ? `${id.slice(3)}@example.com` : `X${id.slice(3)}`),
    new Map(),
  ];
  const keys = kind.toManifest(
    kind.mapRefs(spec, (type, id) => toId.set(toName(type, id).toLowerCase(), id) && toName(type, id)),
  );
  const text = documentYaml({ kind: kind.manifestKind, name: 'Sample', ...keys });
  const source = { file: 'sample.yaml', text, offset: 0, firstLine: 1 };
  const environment = { name: 'prod', vars: {} };
  const { resource, diagnostics } = readResource(
    source,
    readDocument(source).value,
    { environments: [environment] },
    environment,
  );
  expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  return kind.mapRefs(resource.spec, (_, name) => toId.get(name.toLowerCase()));
}

/** The paths of the values in `original` that `sent` lacks or changes. */
function lost(original, sent, path = '') {
  if (original === null) return [];
  if (typeof original !== 'object') return original === sent ? [] : [path];
  return Object.entries(original).flatMap(([key, value]) => lost(value, sent?.[key], `${path}.${key}`));
}

describe.skipIf(!hasShared)('a recorded', () => {
  test.each(named('report-metadata'))('%s goes through a manifest and back', (name) => {
    const raw = { ...recorded(name).reportMetadata };
    raw.name ??= 'Unsaved';
    raw.folderId ??= '00l000000000001AAA';
    const sent = encode(throughYaml(report, decode(raw)), {});
    // These only the org sets, or computes.
    const orgs =
      /^\.(id|developerName|reportType\.label|supportsRoleHierarchy|saveRoleHierarchy|standardDateFilter\.(start|end)Date)$/;
    expect(lost(raw, sent).filter((path) => !orgs.test(path))).toEqual([]);
  });

  test.each(named('dashboard-describe'))('%s goes through a manifest and back', (name) => {
    const raw = recorded(name);
    const sent = encodeDashboard(throughYaml(dashboard, dashboard.withoutAutomatic(decodeUnsorted(raw))), {
      // As in a promotion, every widget is new, so all of it must come from the manifest.
      saved: { ...raw, components: [] },
      formatOf: () => 'summary',
    });
    const orgs =
      /^\.(id|developerName|owner|folderName|canChangeRunningUser|canUseStickyFilter|flexTableImplementation|maxFilterOptions|runningUser\.displayName)\b|\.(lastModifiedDate|componentData)$|^\.components\.\d+\.id$/;
    expect(lost(raw, sent).filter((path) => !orgs.test(path))).toEqual([]);
  });

  test.each(named('folder-create'))('%s gives its id and name', async (name) => {
    const { id, name: apiName } = recorded(name).body;
    expect(await reportFolder.rest.create({ org: answering(name), spec: { label: 'x' } })).toEqual({
      id,
      name: apiName,
    });
  });

  test.each(named('soql'))('%s gives its rows', async (name) => {
    const { records } = recorded(name).body;
    const rows = await (name.includes('report') ? report : reportFolder).rest.lookFor(answering(name), { label: 'x' });
    expect(rows.map(({ id, label }) => [id, label])).toEqual(records.map(({ Id, Name }) => [Id, Name]));
  });

  test.each(named('limits'))('%s gives the allowances', async (name) => {
    const { Max: max, Remaining: remaining } = recorded(name).body.HourlySyncReportRuns;
    expect(await readLimit(answering(name), 'HourlySyncReportRuns')).toEqual({ max, remaining });
  });
});
