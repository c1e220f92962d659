// An earlier release may have misread a value, and written that into both the manifest and its merge base.

import { partners } from '../../core/align.js';
import { compact, equal, isObject, type Json, keysOf, own } from '../../core/json.js';
import type { Sides } from '../../core/merge.js';
import type { Spec } from '../../core/plan.js';
import type { Shape } from '../../core/shape.js';
import { apiOf } from '../../core/via.js';
import type { Origin } from '../../manifest/locate.js';
import type { Environment } from '../../manifest/project.js';
import { writtenKeys } from '../../manifest/resource.js';
import type { Past } from './base.js';
import { asWritten } from './merge-in.js';
import type { Incoming } from './source.js';

type Value = Json | undefined;

/** `ours`, with each correction from `misread` to `base` whose value git has not changed since. */
function mended(ours: Spec, misread: Spec, base: Spec, shape: Shape): Spec {
  function mend(mine: Value, was: Value, now: Value): Value {
    if (equal(was, now)) return mine;
    if (equal(was, mine)) return now;
    if (Array.isArray(mine) && Array.isArray(was) && Array.isArray(now)) {
      const twins = partners(was, mine, shape);
      return mine.map((item, i) => {
        const twin = twins[i];
        return twin === undefined ? item : (mend(item, twin, now[was.indexOf(twin)]) ?? item);
      });
    }
    // A widget's `options` are absent while it has none.
    const [from = {}, to = {}] = [was, now];
    if (!isObject(mine) || !isObject(from) || !isObject(to)) return mine;
    return Object.fromEntries(keysOf(mine, to).map((key) => [key, mend(own(mine, key), own(from, key), own(to, key))]));
  }
  return compact(mend(ours, misread, base) as Spec);
}

/** The manifest's spec without what an earlier import misread. With no base, only where the source then agrees with it. */
export function withoutMisread(
  { kind }: Incoming,
  origin: Origin,
  environment: Environment,
  { from, stored }: Past,
  { ours, theirs }: Sides,
): Spec {
  if (from === 'import' && stored?.misread && stored.spec)
    return mended(ours, asWritten(kind, stored.misread), stored.spec, kind.shape);
  if (from !== 'none' || !kind.upgraded || origin.instance || equal(ours, theirs)) return ours;
  const written = writtenKeys(origin, kind, environment);
  if (!apiOf(kind.name, written).isVerbatim) return ours;
  const corrected = mended(ours, kind.fromManifest(written), kind.upgraded(written, false), kind.shape);
  return {
    ...ours,
    ...Object.fromEntries(Object.entries(corrected).filter(([key, value]) => equal(value, theirs[key]))),
  };
}
