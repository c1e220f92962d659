// What happens to each widget of a dashboard.

import { align } from '../../core/align.js';
import { asObject, asObjects, equal, type JsonObject, keysOf, own } from '../../core/json.js';
import type { Spec } from '../../core/plan.js';
import { shape } from '../../kinds/dashboard/shape.js';

export type Mark = 'Added' | 'Removed' | 'Changed' | 'Moved' | 'Resized';

/** A widget that stays as it is has no marks. */
export type MarkedWidget = { widget: JsonObject; marks: Mark[] };

function marksBetween(before: JsonObject, after: JsonObject): Mark[] {
  const [from, to] = [asObject(before.at), asObject(after.at)];
  const isChanged = keysOf(before, after).some((key) => key !== 'at' && !equal(own(before, key), own(after, key)));
  const staysPut = from.row === to.row && from.column === to.column;
  const placeMarks: Mark[] = equal(from, to) ? [] : [staysPut ? 'Resized' : 'Moved'];
  return isChanged ? ['Changed', ...placeMarks] : placeMarks;
}

/** Pairs the widgets as the differ does, so that the picture and the lines below it agree. */
export function markWidgets(before: Spec | undefined, after: Spec | undefined): [MarkedWidget[], MarkedWidget[]] {
  const [from, to] = [asObjects(before?.widgets), asObjects(after?.widgets)];
  const origins = align(from, to, shape);
  const later = to.map((widget, j): MarkedWidget => {
    const earlier = from[origins[j] ?? -1];
    return { widget, marks: earlier ? marksBetween(earlier, widget) : ['Added'] };
  });
  return [from.map((widget, i) => ({ widget, marks: later[origins.indexOf(i)]?.marks ?? ['Removed'] })), later];
}
