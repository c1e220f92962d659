import { type Element, elementOf, isElement, type Value, valuesOf } from './element.js';
import { sameXml } from './write.js';

function mergeValues(deployed: Value[], before: Value[], after: Value[]): Value[] {
  if (sameXml(before, after)) return deployed;
  const [one, was, is] = [deployed, before, after].map((values) => (values.length === 1 ? values[0] : undefined));
  if (isElement(one) && isElement(was) && isElement(is)) return [withRestEdits(one, was, is)];
  if (deployed.length !== before.length) return after;
  return after.map((value) => deployed[before.findIndex((old) => sameXml(old, value))] ?? value);
}

/** Deployed XML, with whatever differs between two views of it that hold only what REST sees. */
export function withRestEdits(deployed: Element, before: Element, after: Element): Element {
  const names = new Set([...Object.keys(deployed), ...Object.keys(after)]);
  return elementOf(names, (name) =>
    mergeValues(valuesOf(deployed, name), valuesOf(before, name), valuesOf(after, name)),
  );
}
