import type { PeopleType } from '../../core/address.js';
import type { Extra } from '../shared.js';

export type Schedule = { frequency: string; hour: number; days?: (string | number)[]; week?: string; day?: string };
export type Condition = { measure: string; operator: string; value: string };
export type Recipient = { [type in PeopleType]?: string };
export type Wave = Extra & {
  recordId: string;
  query: string;
  datasets?: { id: string; name?: string; namespace?: string }[];
  anchor?: string;
  filter?: string;
};

export type NotificationSpec = Extra & {
  report?: string;
  dashboard?: string;
  wave?: Wave;
  active?: boolean;
  deactivateOnTrigger?: boolean;
  schedule: Schedule;
  recipients?: Recipient[];
  /** Conditions, or `onError`. Without it, always. */
  when?: string | Condition[];
  attachment?: string;
  summaryOnly?: boolean;
  runAs?: string;
};

export const WEEKDAYS = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'];

export const SOURCES = {
  report: 'lightningReportSubscribe',
  dashboard: 'lightningDashboardSubscribe',
  wave: 'waveNotification',
};

export const subjectOf = (spec: NotificationSpec): keyof typeof SOURCES =>
  spec.report ? 'report' : spec.dashboard ? 'dashboard' : 'wave';

/** Operators as filters spell them, and as notifications do. */
export const OPERATIONS: Record<string, string> = {
  equals: 'equal',
  lessOrEqual: 'lessThanEqual',
  greaterOrEqual: 'greaterThanEqual',
};
