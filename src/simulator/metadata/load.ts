import { notFound, type Routes } from '../api.js';
import type { Org } from '../org/org.js';

type MetadataApi = typeof import('./api.js');

let loaded: MetadataApi | undefined;

/** The Metadata API is loaded on first use, so that an org which never needs it starts sooner. */
export async function loadMetadataApi(): Promise<MetadataApi> {
  loaded ??= await import('./api.js');
  return loaded;
}

/** Jobs have no timer: they catch up whenever anything looks at the org. */
export const advanceJobs = (org: Org): void => loaded?.advance(org);

function deployRequests(): MetadataApi['deployRequests'] {
  if (!loaded) throw notFound();
  return loaded.deployRequests;
}

export const isSoapPath = (path: string): boolean => /^\/services\/Soap\/m\/[^/]+(\/\w*)?$/.test(path);
export const isDeployRequestPath = (path: string): boolean => path.includes('/metadata/deployRequest');

export const deployRequestRoutes: Routes = {
  'POST /metadata/deployRequest': (call) => deployRequests().create(call),
  'GET /metadata/deployRequest/*': (call, id) => deployRequests().check(call, id),
  'PATCH /metadata/deployRequest/*': (call, id) => deployRequests().cancel(call, id),
};
