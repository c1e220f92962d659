// What goes wrong around an apply: outages, refusals, and things that happen at one exact moment.
import { expect } from 'vitest';
import { LEASE_MS } from '../../src/ledger/lock.js';
import { dashboardFolder, folder, report, world } from './world.js';

export const refusal = (status, errorCode, message) => ({ respond: { status, body: [{ errorCode, message }] } });
export const DAILY = refusal(403, 'REQUEST_LIMIT_EXCEEDED', 'TotalRequests Limit exceeded.');
export const REFUSED = refusal(400, 'BAD_REQUEST', 'No TotalRequests__c.');
export const BUSY = refusal(503, 'SERVER_UNAVAILABLE', 'Try again.');

export const base = () => [folder('Sales'), dashboardFolder('Boards'), report('R')];

/** A world in which the base project and these documents have been applied. */
export async function applied(documents = [], switches = {}, settings = {}) {
  const { org, project } = await world({ switches: { dashboardFilterCreation: 'allowed', ...switches } }, settings);
  project.declare(base(), documents);
  await project.apply();
  return { org, project };
}

export async function saved(project) {
  await project.must('plan --out p.json');
  return project.run('apply p.json');
}

/** An apply that loses the org from the first request that matches. */
export async function dieAt(org, project, when) {
  let dead = false;
  org.sim.intercept((request) => {
    dead ||= Boolean(when(request));
    return dead ? DAILY : undefined;
  });
  expect((await project.tryApply('--parallelism 1')).code).toBe(1);
  org.sim.intercept(undefined);
  org.sim.advanceClock(LEASE_MS + 5000);
}

export const changingAnswers = (org, pattern, change) =>
  org.sim.intercept(({ path }) => (pattern.test(path) ? { after: ({ body }) => void change(body) } : undefined));

/** Acts at the first request that matches. What `act` gives is that request's fault. */
export function once(org, when, act) {
  let isDone = false;
  org.sim.intercept((request) => {
    if (isDone || !when(request)) return undefined;
    isDone = true;
    return act(request);
  });
}

export const isWriteTo =
  (part, verb = 'PATCH') =>
  ({ method, path }) =>
    method === verb && path.includes(part);

export const documentId = (org, name, project = 'revenue') =>
  org.query(`SELECT Id FROM Document WHERE Name = 'sfplan.${project}.${name}'`)[0].Id;
