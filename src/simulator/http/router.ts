import { ApiError, type Call, notFound, ok, type Reply, type Routes } from '../api.js';
import { dashboardRoutes } from '../dashboards/routes.js';
import { documentRoutes } from '../documents.js';
import { folderRoutes } from '../folders/folders.js';
import { shareRoutes } from '../folders/shares.js';
import { limitRoutes, spend } from '../limits.js';
import { advanceJobs, deployRequestRoutes } from '../metadata/load.js';
import { notificationRoutes } from '../notifications/routes.js';
import type { User } from '../org/directory.js';
import { isActive, type Org } from '../org/org.js';
import { catalogueRoutes } from '../reports/catalogue.js';
import { objectRoutes } from '../reports/objects.js';
import { reportRoutes } from '../reports/routes.js';
import { runRoutes } from '../reports/runs.js';
import { type Json, ShapeError } from '../shape.js';
import { queryRoutes } from '../soql/query.js';
import { tokenReply, userInfo } from './oauth.js';
import { NEWEST_VERSION, OLDEST_VERSION } from './versions.js';

export interface Request {
  method: string;
  /** From the root, with the query. */
  path: string;
  origin: string;
  headers: Call['headers'];
  body: unknown;
  user: User | undefined;
  /** Only `http` counts against the daily allowance. */
  via: 'http' | 'call' | 'ui';
}

const ALL_ROUTES: Routes = {
  ...limitRoutes,
  ...queryRoutes,
  ...documentRoutes,
  ...folderRoutes,
  ...shareRoutes,
  ...reportRoutes,
  ...runRoutes,
  ...catalogueRoutes,
  ...objectRoutes,
  ...dashboardRoutes,
  ...notificationRoutes,
  ...deployRequestRoutes,
};

// A literal segment wins over a wildcard: /analytics/reports/query is not a report.
const ROUTES = Object.entries(ALL_ROUTES)
  .sort(([a], [b]) => a.split('*').length - b.split('*').length)
  .map(([key, handler]) => {
    const [method, path = ''] = key.split(' ');
    return { method, pattern: new RegExp(`^${path.replaceAll('*', '([^/]+)')}/?$`), handler };
  });

function versions(): Json[] {
  return Array.from({ length: NEWEST_VERSION - OLDEST_VERSION + 1 }, (_, index) => {
    const version = `${OLDEST_VERSION + index}.0`;
    const label = `${['Winter', 'Spring', 'Summer'][index % 3]} '${18 + Math.floor(index / 3)}`;
    return { label, url: `/services/data/v${version}`, version };
  });
}

function signedIn(org: Org, { user }: Request): User {
  if (!user || !isActive(org, user)) throw new ApiError(401, 'INVALID_SESSION_ID', 'Session expired or invalid');
  return user;
}

function dispatch(org: Org, request: Request): Reply {
  const { method, origin, headers, body, via } = request;
  const [, pathname = '', search] = /^([^?]*)(.*)$/s.exec(request.path) ?? [];
  if (method === 'GET' && /^\/services\/data\/?$/.test(pathname)) return ok(versions());
  if (method === 'POST' && pathname === '/services/oauth2/token') return tokenReply(org, origin, body);
  if (pathname === '/services/oauth2/userinfo') return ok(userInfo(org, origin, signedIn(org, request)));

  const [, base, version, resource = ''] = /^(\/services\/data\/v(\d+)\.0)(\/.*)?$/.exec(pathname) ?? [];
  if (!base || Number(version) > NEWEST_VERSION) throw notFound();
  if (Number(version) < OLDEST_VERSION) throw new ApiError(410, 'GONE', `API version ${version}.0 has been retired.`);
  const user = signedIn(org, request);
  if (via === 'http') {
    if (!user.permissions.has('ApiEnabled'))
      throw new ApiError(403, 'API_DISABLED_FOR_ORG', 'API is not enabled for this user.');
    spend(org, 'DailyApiRequests');
  }

  const candidates = ROUTES.filter(({ pattern }) => pattern.test(resource));
  const route = candidates.find((candidate) => candidate.method === method);
  if (!route)
    throw candidates.length > 0
      ? new ApiError(405, 'METHOD_NOT_ALLOWED', `HTTP Method '${method}' not allowed.`)
      : notFound();
  const segments = route.pattern.exec(resource)?.slice(1).map(decodeURIComponent) ?? [];
  return route.handler(
    { org, user, base, query: new URLSearchParams(search), headers, body, viaUi: via === 'ui' },
    ...segments,
  );
}

export function answer(org: Org, request: Request): Reply {
  advanceJobs(org);
  try {
    return dispatch(org, request);
  } catch (error) {
    if (error instanceof ApiError) return error.reply;
    if (error instanceof ShapeError) return new ApiError(400, 'JSON_PARSER_ERROR', error.message).reply;
    if (error instanceof URIError) return notFound().reply;
    throw error;
  }
}
