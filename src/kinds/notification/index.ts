import { idRef } from '../../core/address.js';
import { orderLike } from '../../core/align.js';
import { error } from '../../core/diagnostics.js';
import { compact, unless } from '../../core/json.js';
import type { Shape } from '../../core/shape.js';
import { asWritten } from '../by-transport.js';
import { normalizeSites } from '../filters/same-value.js';
import type { Kind } from '../kind.js';
import { anyCase, normalizeText, type Rules, sameRecordId } from '../spelling.js';
import { keepUndeclared } from '../undeclared.js';
import { accessNotes } from './access.js';
import { checkConditions, conditionSites, inRestSpelling } from './conditions.js';
import { check, fromManifest, mapRefs, toManifest } from './manifest.js';
import { checkTogether, preflightPlan } from './preflight.js';
import { list, listOwn, rest } from './rest.js';
import { type NotificationSpec, type Recipient, subjectOf } from './spec.js';

const shape: Shape = { whole: ['schedule'], unordered: ['recipients'], identifying: { name: 4 }, leftToOrg: ['extra'] };

const RULES: Rules = { attachment: anyCase, wave: { recordId: sameRecordId, datasets: { '*': { id: sameRecordId } } } };

export const notification: Kind<NotificationSpec> = {
  name: 'notification',
  manifestKind: 'Notification',
  schema: 'notification',
  shape,
  personal: true,
  stamped: false,
  listsOnlyWanted: true,
  renamable: false,
  remadeToMove: true,
  accessKeys: ['recipients', 'runAs', 'report', 'dashboard'],
  check,
  checkTogether,
  preflight: checkConditions,
  preflightPlan,
  accessNotes,
  fromManifest,
  toManifest,
  mapRefs,
  link: () => undefined,

  place: ({ report, dashboard, wave }) => ({
    // A Wave record is only ever named by its id, for which any type will do.
    holder: dashboard
      ? { type: 'dashboard', name: dashboard }
      : { type: 'report', name: report ?? idRef(wave?.recordId ?? '') },
    label: wave?.query ?? '',
  }),

  list,
  listOwn,
  rest,

  async normalize(read, like, org, looseMatch, specOf) {
    const live = asWritten(
      await inRestSpelling(org, read, specOf),
      await inRestSpelling(org, like, specOf),
      like,
      shape,
    );
    const sites = { live: conditionSites(org, live), like: conditionSites(org, like) };
    // An org may list the owner among the recipients by itself.
    const [held = [], declared = []] = [live.recipients, like.recipients];
    const isOwner = (recipient: Recipient): boolean => recipient.user === org.user.username;
    const addedOwner =
      held.some(isOwner) && !declared.some(isOwner) && looseMatch(held) && looseMatch(held, like.recipients ?? like);
    return compact({
      ...normalizeText(await normalizeSites(org, live, sites, looseMatch), like, RULES, looseMatch),
      recipients: orderLike(addedOwner ? held.filter((recipient) => !isOwner(recipient)) : held, declared, shape),
    });
  },

  complete: async (declared, { org, live }) =>
    compact({ ...keepUndeclared(declared, live, shape), runAs: unless(org.user.username, declared.runAs) }),

  cannotChange(live, spec) {
    if (subjectOf(live) === subjectOf(spec)) return undefined;
    return error(
      'cannot-change',
      [subjectOf(spec)],
      `A ${subjectOf(live)} notification cannot become a ${subjectOf(spec)} one. Declare one with another name, and remove this one.`,
    );
  },
};
