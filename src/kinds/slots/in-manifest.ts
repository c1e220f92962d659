// The slots of a manifest as it is written, with its shorthand and its overrides.
import { addressOf } from '../../core/address.js';
import { asObject, asObjects, asText, asTexts, type JsonObject, own } from '../../core/json.js';
import { groupBy } from '../../core/lists.js';
import { formatPath, type Path, valueAt } from '../../core/path.js';
import { mapParts, mapSites, type Site } from '../../fields/places.js';
import { columnsIn, mapColumns } from '../columns.js';
import { renameReferences } from '../dashboard/drill.js';
import { filterKeys } from '../dashboard/spec.js';
import { isShownOnce, namesIn, type Slot, whole } from './slot.js';

/** With `isKey`, the text is the last key of the path, and not the value there. */
export type ManifestSlot = Slot & { path: Path; isKey?: boolean };

/** Each map that a pattern leads to. */
function partsAt(value: JsonObject, pattern: string, at: Path): [JsonObject, Path][] {
  const found: [JsonObject, Path][] = [];
  mapParts(value, pattern, at, (part, path) => {
    found.push([part, path]);
    return part;
  });
  return found;
}

/** A slot for each text that one of the patterns leads to. */
function slotsAt(
  value: JsonObject,
  at: Path,
  patterns: string[],
  common: Omit<Slot, 'text' | 'names' | 'map'>,
): ManifestSlot[] {
  const slots: ManifestSlot[] = [];
  const sites = patterns.map((pattern): Site => [pattern, common.use, (text, change) => change(text)]);
  mapSites(value, sites, { path: at }, (text, { path }) => {
    slots.push({ ...common, ...whole(text), path });
    return text;
  });
  return slots;
}

function columnSlots(kind: string, manifest: JsonObject): ManifestSlot[] {
  return [...groupBy(columnsIn(kind, manifest), ({ path }) => formatPath(path))].map(([where, places]) => {
    const { column, path, use, object } = places[0] as (typeof places)[number];
    const part = /^(overrides\.[^.]+\.)?((blocks|widgets)\[\d+\])?/.exec(where)?.[0];
    const common = {
      holds: 'column',
      use,
      path,
      object,
      list: isShownOnce(use) ? `columns ${part}` : undefined,
    } as const;
    const text = valueAt(manifest, path);
    if (typeof text !== 'string') return { ...common, ...whole(column), isKey: true };
    const map: Slot['map'] = (change) => {
      const changed = mapColumns(kind, manifest, (one, place) =>
        formatPath(place.path) === where ? change(one) : one,
      );
      return String(valueAt(changed, path));
    };
    return { ...common, text, names: places.map((place) => place.column), map };
  });
}

const VALUES = ['value', 'value.#'];

function reportValues(block: JsonObject, at: Path): ManifestSlot[] {
  const filters = (holder: JsonObject, from: Path, use: string, object?: string): ManifestSlot[] =>
    partsAt(holder, 'filters.#', from).flatMap(([filter, path]) => {
      const [columns, operator] = [asTexts([filter.column]), asText(filter.operator)];
      return slotsAt(filter, path, VALUES, { holds: 'value', use, columns, operator, object });
    });
  return [
    ...filters(block, at, 'filter'),
    ...partsAt(block, 'crossFilters.#', at).flatMap(([cross, path]) =>
      filters(cross, path, 'cross filter', asText(cross.with ?? cross.without)),
    ),
    ...partsAt(block, 'buckets.*', at).flatMap(([bucket, path]) =>
      slotsAt(bucket, path, ['groups.#.values', 'groups.#.values.#'], {
        holds: 'value',
        use: 'bucket',
        columns: asTexts([bucket.column]),
        list: formatPath(path),
      }),
    ),
    ...partsAt(block, 'blocks.#', at).flatMap(([inner, path]) => reportValues(inner, path)),
  ];
}

/** `all` is the manifest with this override applied: an override's filters serve the manifest's own widgets. */
function dashboardValues(dashboard: JsonObject, at: Path, all: JsonObject): ManifestSlot[] {
  const filters = partsAt(dashboard, 'filters.#', at);
  const keys = filterKeys(filters.map(([{ name }]) => ({ name: String(name) })));
  return filters.flatMap(([filter, path], i) => {
    const widgets = asObjects(all.widgets).filter(({ report }) => report);
    const bound = widgets.map(({ filterColumns }) => own(asObject(filterColumns), keys[i] ?? '') ?? filter.column);
    const common = {
      holds: 'value',
      use: 'filter',
      columns: asTexts(widgets.length ? bound : [filter.column]),
    } as const;
    return [
      ...slotsAt(filter, path, ['options.#'], { ...common, list: formatPath(path) }),
      ...partsAt(filter, 'options.#', path).flatMap(([option, inner]) => {
        const operator = asText(option.operator);
        const list =
          typeof option.value === 'string' && (operator ?? 'equals') === 'equals' ? formatPath(path) : undefined;
        return slotsAt(option, inner, [...VALUES, 'from', 'to'], { ...common, operator, list });
      }),
    ];
  });
}

function itemSlots(part: JsonObject, at: Path, pattern: string, use: string): ManifestSlot[] {
  const kind = pattern.endsWith('dashboard') ? 'dashboard' : 'report';
  const slots = slotsAt(part, at, [pattern], { holds: 'item', use });
  return slots.map((slot) => ({ ...slot, names: [addressOf(kind, slot.text)] }));
}

function drillSlots(dashboard: JsonObject, at: Path): ManifestSlot[] {
  return slotsAt(dashboard, at, ['widgets.#.drillUrl'], { holds: 'item', use: 'link' }).map((slot) => {
    const names = namesIn((change) => renameReferences(slot.text, (type, name) => change(addressOf(type, name))));
    return { ...slot, names };
  });
}

function joinSlots(type: JsonObject, at: Path, all: JsonObject): ManifestSlot[] {
  const joins = slotsAt(type, at, ['joins.#', 'joins.#.relationship'], { holds: 'table', use: 'join' });
  joins.sort((a, b) => Number(a.path[at.length + 1]) - Number(b.path[at.length + 1]));
  const steps = [all.object, ...joins.map(({ text }) => text)];
  return joins.map((slot, i) => ({ ...slot, names: [steps.slice(0, i + 2).join('.')] }));
}

function otherSlots(kind: string, part: JsonObject, at: Path, all: JsonObject): ManifestSlot[] {
  const users = (use: string, ...patterns: string[]): ManifestSlot[] =>
    slotsAt(part, at, patterns, { holds: 'user', use, list: `${use} ${formatPath(at)}` });
  if (kind === 'report') return reportValues(part, at);
  if (kind === 'report-type') return joinSlots(part, at, all);
  if (kind === 'dashboard')
    return [
      ...dashboardValues(part, at, all),
      ...itemSlots(part, at, 'widgets.#.report', 'widget'),
      ...drillSlots(part, at),
      ...users('runs as', 'runAs', 'runAs.user'),
    ];
  if (kind === 'notification')
    return [
      ...['report', 'dashboard'].flatMap((key) => itemSlots(part, at, key, 'subscription')),
      ...users('runs as', 'runAs'),
      ...users('recipient', 'recipients.#.user'),
    ];
  return users('share', 'shares.#.user');
}

export function slotsOfManifest(kind: string, manifest: JsonObject): ManifestSlot[] {
  const parts: [JsonObject, Path][] = [[manifest, []], ...partsAt(manifest, 'overrides.*', [])];
  return [
    ...columnSlots(kind, manifest),
    ...parts.flatMap(([part, at]) => otherSlots(kind, part, at, { ...manifest, ...part })),
  ];
}
