// Before version 68.0 SOQL has no custom report types, so the Metadata API lists them.
import { shortId } from '../../core/address.js';
import type { Row } from '../../core/kind.js';
import type { Org } from '../../salesforce/org.js';

const KEY = 'custom report types';

/** As they were when last listed. */
export function listTypes(org: Org): Promise<Row[]> {
  return org.cached(KEY, async () => {
    const [{ listMembers }, { createHash }] = await Promise.all([
      import('../../salesforce/metadata.js'),
      import('node:crypto'),
    ]);
    // A listing may leave the id empty. A type's name is its identity, so that stands in.
    const idFor = (name: string): string =>
      `070${createHash('sha256').update(name.toLowerCase()).digest('hex').slice(0, 12)}`;
    return (await listMembers(org, 'ReportType')).map(
      ({ name, id, namespace, isInstalled, modifiedAt, modifiedBy }) => {
        const prefixed = namespace && !name.startsWith(`${namespace}__`) ? `${namespace}__${name}` : name;
        return {
          id: id ?? idFor(name),
          name: isInstalled ? prefixed : name,
          alias: prefixed,
          label: name,
          packaged: isInstalled,
          // A date of 1970 means that the org does not say.
          modifiedAt: modifiedAt?.startsWith('1970') ? undefined : modifiedAt,
          modifiedBy,
        };
      },
    );
  });
}

/** Listing an org asks for none, and so only ends the last listing's life. */
export async function list(org: Org, wanted: unknown[]): Promise<Row[]> {
  org.forget(KEY);
  return wanted.length === 0 ? [] : listTypes(org);
}

export async function find(org: Org, ids: string[]): Promise<Row[]> {
  const wanted = new Set(ids.map(shortId));
  return (await list(org, ids)).filter(({ id }) => wanted.has(shortId(id)));
}
