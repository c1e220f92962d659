import { asObjects, asText, equal } from '../../core/json.js';
import type { AccessNote, Change, Spec } from '../../core/plan.js';
import { whoseData } from '../dashboard/access.js';
import { capitalised } from '../shared.js';

/** Each recipient, as `user:NAME`, with the report or dashboard that they get. With no recipients, the owner gets it. */
function deliveries(spec: Spec | undefined, owner: string): [string, string][] {
  if (!spec || spec.active === false) return [];
  const sent = spec.report ? `report ${spec.report}` : spec.dashboard ? `dashboard ${spec.dashboard}` : 'a Wave query';
  const listed = asObjects(spec.recipients)
    .flatMap(Object.entries)
    .map(([type, name]) => `${type}:${name}`);
  return (listed.length > 0 ? listed : [`user:${owner}`]).map((who) => [who, sent]);
}

export function accessNotes({ address, before, after }: Change, caller: string): AccessNote[] {
  const only = (mine: Spec | undefined, other: Spec | undefined, effect: 'gain' | 'loss'): AccessNote[] =>
    deliveries(mine, caller)
      .filter((delivery) => !deliveries(other, caller).some((same) => equal(same, delivery)))
      .map(([who, what]) => ({
        topic: 'email',
        effect,
        message: `${capitalised(who.replace(':', ' '))} ${effect === 'gain' ? 'starts' : 'stops'} receiving ${what} by email (${address}).`,
        terms: [who],
      }));
  const [was, will] = [asText(before?.runAs) ?? caller, asText(after?.runAs) ?? caller];
  const message = `The emails of ${address} will show ${whoseData(will)}.`;
  const data: AccessNote[] =
    after && (!before || was !== will) ? [{ topic: 'data', effect: 'change', message, terms: [will] }] : [];
  return [...only(after, before, 'gain'), ...only(before, after, 'loss'), ...data];
}
