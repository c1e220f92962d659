import { kindNameOf } from '../../core/address.js';
import { own } from '../../core/json.js';
import type { Wording } from '../phrases.js';
import { dashboard } from './dashboard.js';
import { notification } from './notification.js';
import { report } from './report.js';
import { reportType } from './report-type.js';

/** What people look at comes before what holds it. A kind that is not here is shown key by key, and last. */
export const WORDINGS: Record<string, Wording> = {
  dashboard,
  report,
  'report-type': reportType,
  notification,
  'dashboard-folder': {},
  'report-folder': {},
};

export const wordingOf = (address: string): Wording => own(WORDINGS, kindNameOf(address)) ?? {};
