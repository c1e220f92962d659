import { asObject, equal } from '../../core/json.js';
import type { AccessNote, Change } from '../../core/plan.js';
import { VIEWER } from './spec.js';

export function whoseData(runAs: unknown): string {
  if (runAs === VIEWER) return "each viewer's own data";
  return typeof runAs === 'string'
    ? `the data that ${runAs} can see`
    : `the data that ${asObject(runAs).user} can see, or a team member whom the viewer picks`;
}

export function accessNotes({ address, before, after }: Change): AccessNote[] {
  if (!after || equal(before?.runAs, after.runAs)) return [];
  const instead = before ? `, in place of ${whoseData(before.runAs)}` : '';
  const message = `${address} will show ${whoseData(after.runAs)}${instead}.`;
  return [{ topic: 'data', effect: 'change', message, terms: [String(asObject(after.runAs).user ?? after.runAs)] }];
}
