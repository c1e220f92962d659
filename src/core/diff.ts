import { align, partners } from './align.js';
import { asList, asObject, equal, isObject, type Json, type JsonObject, keysOf, own } from './json.js';
import { formatPath, type Path } from './path.js';
import { isKeyByKey, type Shape } from './shape.js';

/** One difference. Without `before` it is an addition; without `after`, a removal. */
export type Field = { path: string; before?: Json; after?: Json };

type Value = Json | undefined;

/** Every difference between two canonical values. */
export const diff = (before: JsonObject, after: JsonObject, shape: Shape): Field[] => [
  ...walk(before, after, before, [], shape),
];

/**
 * The edits from `base` to `live` that writing `target` would undo.
 * An edit that the target agrees with, or leaves as it is, is not among them.
 */
export const editsAtRisk = (base: JsonObject, live: JsonObject, target: JsonObject, shape: Shape): Field[] => [
  ...walk(base, live, target, [], shape),
];

function* walk(before: Value, after: Value, target: Value, path: Path, shape: Shape): Generator<Field> {
  if (equal(before, after) || equal(after, target)) return;
  const key = String(path.at(-1));
  const isMap = (value: Value): boolean => isObject(value) || (value === undefined && isKeyByKey(shape, key));
  const isRecords = (value: Value): boolean => value === undefined || (Array.isArray(value) && value.every(isObject));

  if (shape.whole?.includes(key)) {
    yield field(path, before, after);
  } else if (isMap(before) && isMap(after)) {
    const [from, to] = [asObject(before), asObject(after)];
    for (const name of keysOf(from, to).sort()) {
      yield* walk(own(from, name), own(to, name), own(asObject(target), name), [...path, name], shape);
    }
  } else if (isRecords(before) && isRecords(after)) {
    yield* walkList(asList(before), asList(after), asList(target), path, shape);
  } else {
    yield field(path, before, after);
  }
}

function* walkList(before: Json[], after: Json[], target: Json[], path: Path, shape: Shape): Generator<Field> {
  const origins = align(before, after, shape);
  const kept = origins.filter((i) => i !== undefined);
  const reordered = kept.some((i, n) => i < (kept[n - 1] ?? 0));
  if (reordered && !shape.unordered?.includes(String(path.at(-1)))) {
    yield field(path, before, after);
    return;
  }
  const isTwoWay = equal(before, target);
  const targetOfBefore = partners(target, before, shape);
  const targetOfAfter = isTwoWay ? [] : partners(target, after, shape);
  for (const [i, item] of before.entries()) {
    if (!kept.includes(i) && targetOfBefore[i] !== undefined) yield field([...path, i], item, undefined);
  }
  for (const [j, item] of after.entries()) {
    const i = origins[j];
    const earlier = i === undefined ? undefined : before[i];
    // An item that is in the target as it stands is safe. Any other becomes what its earlier state becomes.
    if (equal(item, targetOfAfter[j])) continue;
    yield* walk(earlier, item, targetOfBefore[i ?? -1] ?? targetOfAfter[j], [...path, j], shape);
  }
}

function field(path: Path, before: Value, after: Value): Field {
  return { path: formatPath(path), ...(before !== undefined && { before }), ...(after !== undefined && { after }) };
}
