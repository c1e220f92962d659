import { expect, onTestFinished } from 'vitest';
import { type Simulator, type SimulatorOptions, startSimulator } from '../../src/simulator/index.js';

/** Parsed JSON, which the tests read freely. */
export type Body = ReturnType<typeof JSON.parse>;
export type Answer = { status: number; body: Body };

export const CI = 'ci@example.com';
export const ADMIN = 'admin@example.com';
export const LEAD = 'lead@example.com';
export const ANALYST = 'analyst@example.com';
export const BASE = '/services/data/v68.0';
export const REPORTS = '/analytics/reports';
export const DASHBOARDS = '/analytics/dashboards';
export const NOTIFICATIONS = '/analytics/notifications';
export const ALL_TIME = { column: 'CLOSE_DATE', durationValue: 'CUSTOM' };

export const metadata = (rest: object = {}) => ({
  reportMetadata: { name: 'Deals', reportType: { type: 'Opportunity' }, ...rest },
});
export const filter = (column: string, operator: string, value: unknown) => ({ column, operator, value });
export const errorOf = ({ status, body }: Answer) => `${status} ${body?.[0]?.errorCode}`;

export function succeeded({ status, body }: Answer): Body {
  expect(status, JSON.stringify(body?.[0])).toBeLessThan(300);
  return body;
}

export const widget = (reportId: string, properties: object = {}, rest: object = {}) => ({
  reportId,
  properties: { visualizationType: 'Metric', aggregates: [{ name: 'RowCount' }], ...properties },
  ...rest,
});

export const board = (components: object[], rest: object = {}) => ({
  name: 'Board',
  components,
  layout: { components: components.map((_, index) => ({ row: index * 4, column: 0, rowspan: 4, colspan: 6 })) },
  ...rest,
});

export const subscription = (recordId: string, { recipients = [] as object[], ...rest }: Body = {}) => ({
  recordId,
  source: recordId.startsWith('01Z') ? 'lightningDashboardSubscribe' : 'lightningReportSubscribe',
  schedule: { frequency: 'daily', details: { time: 8 } },
  thresholds: [{ type: 'always', actions: [{ type: 'sendEmail', configuration: { recipients } }] }],
  ...rest,
});

/** Short ways to drive a simulator, which is closed when the test ends. */
export function drive(sim: Simulator) {
  onTestFinished(() => sim.close());
  const api = (method: string, path: string, body?: unknown, user = CI): Answer => sim.call(user, method, path, body);
  const get = (path: string, user = CI) => succeeded(api('GET', path, undefined, user));
  const post = (path: string, body?: unknown, user = CI) => succeeded(api('POST', path, body, user));
  const ask = (query: string, user = CI) => api('GET', `/query?q=${encodeURIComponent(query)}`, undefined, user);
  const soql = (query: string, user = CI): Body[] => succeeded(ask(query, user)).records;
  const ui = (method: string, path: string, body?: unknown) => succeeded(sim.ui(CI, method, path, body));
  const http = (path: string, init: RequestInit & { json?: unknown } = {}) =>
    fetch(sim.url + (path.startsWith('/services') ? '' : BASE) + path, {
      body: init.json === undefined ? undefined : JSON.stringify(init.json),
      ...init,
      headers: { authorization: `Bearer ${sim.token}`, 'content-type': 'application/json', ...init.headers },
    });
  return {
    sim,
    api,
    get,
    post,
    ask,
    soql,
    ui,
    http,
    idOf: (object: string, where: string): string => soql(`SELECT Id FROM ${object} WHERE ${where}`)[0].Id,
    userId: (username: string): string => soql(`SELECT Id FROM User WHERE Username = '${username}'`)[0].Id,
    folder: (name: string, type = 'report', rest: object = {}) =>
      post('/folders', { label: name, name, type, ...rest }),
    report: (rest: object = {}) => post(REPORTS, metadata(rest)).reportMetadata,
    patchReport: (id: string, reportMetadata: object) => api('PATCH', `${REPORTS}/${id}`, { reportMetadata }),
    run: (rest: object = {}, user = CI) =>
      post(`${REPORTS}/query`, metadata({ standardDateFilter: ALL_TIME, ...rest }), user),
    hiddenFolder: (): string =>
      post('/sobjects/Folder', { Name: 'Vault', DeveloperName: 'Vault', Type: 'Document', AccessType: 'Hidden' }).id,
    token: async (form: Record<string, string>): Promise<Answer> => {
      const response = await fetch(`${sim.url}/services/oauth2/token`, {
        method: 'POST',
        body: new URLSearchParams(form),
      });
      return { status: response.status, body: await response.json() };
    },
  };
}

export type TestOrg = ReturnType<typeof drive>;

export const openOrg = async (options: SimulatorOptions = {}): Promise<TestOrg> => drive(await startSimulator(options));
