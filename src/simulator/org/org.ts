import { dayIn } from '../calendar.js';
import type { Queue } from '../metadata/job.js';
import type { ReportType } from '../reports/report-type.js';
import type { Switches } from '../switches.js';
import type { Limits } from './allowances.js';
import { createDirectory, type Directory, type People, type User } from './directory.js';
import { derivedId, digest, serialId } from './ids.js';
import { createTables, type Instance, type Item, type Tables } from './records.js';
import type { Stamped } from './stamped.js';

/** What an org is made from on each start. None of it is saved. */
export interface Setup {
  name: string;
  /** The org's own prefix. Its items are stored with none, and SOQL shows them with it. */
  namespace: string | null;
  people: People;
  reportTypes: Map<string, ReportType>;
  switches: Switches;
  limits: Limits;
  pageSize: number;
  production: boolean;
  timeZone: string;
  openSchema: boolean;
  translationWorkbench: boolean;
  jwtTokens: boolean;
  queue: Queue;
}

/** What is saved besides the tables. */
export interface Memory {
  /** The ids of users, groups and roles derive from this, and a sandbox copy inherits it. */
  directorySeed: string;
  lastSerial: number;
  clockOffsetMs: number;
  activeByUserId: Record<string, boolean>;
}

/** What a restart forgets. */
interface Transient {
  sessions: Map<string, User>;
  sessionRound: number;
  refreshTokenRound: number;
  cursors: Map<string, { size: number; page: (base: string, start: number) => unknown[] }>;
  recentlyViewed: Map<string, string[]>;
  usage: Map<string, { since: number; count: number }>;
  runsInFlight: number;
}

export interface Org extends Setup, Directory, Tables, Transient {
  id: string;
  idTag: string;
  /** The types of the setup. `reportTypes` has these and the deployed ones. */
  builtInTypes: Map<string, ReportType>;
  memory: Memory;
  /** Asynchronous runs. They are saved, so that one command can list what another started. */
  instances: Map<string, Instance>;
  onChange: () => void;
}

export function createOrg(setup: Setup, saved?: Memory): Org {
  const memory = saved ?? { directorySeed: setup.name, lastSerial: 0, clockOffsetMs: 0, activeByUserId: {} };
  const org: Org = {
    ...setup,
    ...createDirectory(setup.people, memory.directorySeed),
    ...createTables(() => org.onChange()),
    id: derivedId('00D', `org ${setup.name}`),
    idTag: digest(`records ${setup.name}`, 5),
    builtInTypes: setup.reportTypes,
    reportTypes: new Map(setup.reportTypes),
    queue: { ...setup.queue },
    memory,
    onChange: () => {},
    sessions: new Map(),
    sessionRound: 0,
    refreshTokenRound: 0,
    cursors: new Map(),
    instances: new Map(),
    recentlyViewed: new Map(),
    usage: new Map(),
    runsInFlight: 0,
  };
  return org;
}

/** The org's clock, which knows only whole seconds. */
export const now = (org: Org): number => Math.floor((Date.now() + org.memory.clockOffsetMs) / 1000) * 1000;
export const today = (org: Org): string => dayIn(org.timeZone, now(org));
export const newId = (org: Org, prefix: string): string => serialId(prefix, org.idTag, ++org.memory.lastSerial);
export const isActive = (org: Org, user: User): boolean => org.memory.activeByUserId[user.id] ?? user.activeAtStart;

export type Actor = { org: Org; user: User };

export function newRecord({ org, user }: Actor, prefix: string): Stamped {
  const at = now(org);
  return { id: newId(org, prefix), createdAt: at, createdBy: user.id, modifiedAt: at, modifiedBy: user.id };
}

export function touched<T extends Stamped>({ org, user }: Actor, record: T): T {
  return { ...record, modifiedAt: now(org), modifiedBy: user.id };
}

const MAX_RECENT = 200;

export function noteViewed({ org, user }: Actor, kind: 'reports' | 'dashboards', id: string): void {
  const key = `${user.id} ${kind}`;
  const others = (org.recentlyViewed.get(key) ?? []).filter((other) => other !== id);
  org.recentlyViewed.set(key, [id, ...others].slice(0, MAX_RECENT));
}

export function recentlyViewed({ org, user }: Actor, kind: 'reports' | 'dashboards'): string[] {
  return org.recentlyViewed.get(`${user.id} ${kind}`) ?? [];
}

export function emptyRecycleBin(org: Org): void {
  for (const table of [org.reports, org.dashboards, org.documents]) {
    const items: Item[] = table.all();
    for (const item of items) if (item.deleted) table.remove(item.id);
  }
}
