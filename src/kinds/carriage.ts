// What only one of the two APIs carries. Each kind has one table of it. From that table come the errors of `validate`,
// the API that an import chooses, the refusal of a write that would lose something, and the table in the docs.

import { error, type Finding } from '../core/diagnostics.js';
import { asList, asObject, isObject, type Json, type JsonObject, keysOf, own } from '../core/json.js';
import type { Loss } from '../core/kind.js';
import { memo } from '../core/lists.js';
import { formatPath, type Path } from '../core/path.js';
import { otherThan, type Via, writerIn } from '../core/via.js';
import { inWords } from '../core/words.js';
import { canonicalMeasure } from './measures.js';

/** A value in a manifest or a spec. `holder` is the map around it, such as the widget whose option it is. */
export type Spot = { path: Path; value: Json; holder: JsonObject; whole: JsonObject };

export type Setting = {
  /** Where it stands, as in `widgets.#.header`. `#` is each item of a list, and `*` each value of a map. */
  at: string | string[];
  /** Only this API is known to carry it. */
  only: Via;
  words: string;
  /** Which values there are meant. Without it, all. */
  when?(spot: Spot): unknown;
  /** In place of `words`, for a message about one value: "the chart type Line Grouped". */
  says?(spot: Spot): string;
  /**
   * What the other API does with a definition that has it. `hidden`: a read does not show it, so a write may drop it
   * unseen. `echoed`: a save sends it back unread. `shown`: a read shows it, and a create may fail. Absent: nothing is lost.
   */
  elsewhere?: 'hidden' | 'echoed' | 'shown';
  /** The other API may take it after all, so a manifest that has it is not refused. */
  isAllowed?: boolean;
  /** It changes how a report looks, and none of its rows or figures. */
  isDisplay?: boolean;
  /** A key that the other API does show, and without which this cannot be there. */
  sign?: string;
};

export type Found = Spot & { setting: Setting };
export type CarriedLoss = Loss & { elsewhere: NonNullable<Setting['elsewhere']> };

/** A key in each of a kind's parts: `under(['', 'chart'], 'xml')` gives `xml` and `chart.xml`. */
export const under = (parts: string[], key: string): string[] => parts.map((part) => (part ? `${part}.${key}` : key));

export const keyAt = ({ path }: Spot): string => String(path.at(-1));
export const textAt = ({ value }: Spot): string => String(value);
export const unnamedElements = ({ value }: Spot): string =>
  `settings that only XML holds (${inWords(keysOf(asObject(value)))})`;
export const isMedian = (spot: Spot): boolean => canonicalMeasure(textAt(spot)).startsWith('median(');

/** For a text or a list. */
export const longerThan =
  (most: number) =>
  ({ value }: Spot): boolean =>
    (typeof value === 'string' ? value : asList(value)).length > most;

type Row = Omit<Setting, 'only'>;

/** A REST manifest may have what is `saferInXml`, and the org has the last word. An import takes it by the Metadata API. */
export const carriageOf = (rows: Record<'xmlOnly' | 'saferInXml' | 'restOnly', Row[]>): Setting[] => [
  ...rows.xmlOnly.map((row): Setting => ({ ...row, only: 'metadata' })),
  ...rows.saferInXml.map((row): Setting => ({ ...row, only: 'metadata', isAllowed: true })),
  ...rows.restOnly.map((row): Setting => ({ ...row, only: 'rest' })),
];

const stepsOfSetting = new WeakMap<Setting, string[][]>();

function patternsOf(setting: Setting): string[][] {
  return memo(stepsOfSetting, setting, () => [setting.at].flat().map((pattern) => pattern.split('.')));
}

/** The settings in a manifest or a spec that only this API carries. */
export function onlyIn(via: Via, table: Setting[] = [], whole: JsonObject = {}): Found[] {
  const found: Found[] = [];
  function visit(setting: Setting, steps: string[], path: Path, holder: JsonObject, value: Json | undefined): void {
    if (value === undefined) return;
    const step = steps[path.length];
    if (step === undefined) {
      const spot = { path, value, holder, whole };
      if (!setting.when || setting.when(spot)) found.push({ ...spot, setting });
    } else if (Array.isArray(value)) {
      if (step === '#') for (const [i, item] of value.entries()) visit(setting, steps, [...path, i], holder, item);
    } else if (isObject(value)) {
      // A widget's options and their parts are held by the widget.
      const around = path.includes('options') && path[0] !== 'filters' ? holder : value;
      for (const key of step === '*' ? Object.keys(value) : Object.hasOwn(value, step) ? [step] : [])
        visit(setting, steps, [...path, key], around, own(value, key));
    }
  }
  for (const setting of table)
    for (const steps of setting.only === via ? patternsOf(setting) : [])
      if (steps[0] === '*' || Object.hasOwn(whole, steps[0] as string)) visit(setting, steps, [], whole, whole);
  return found;
}

export function inCarriedWords(found: Found): string {
  const { setting, path, whole } = found;
  const words = setting.says?.(found) ?? setting.words;
  if (path[0] !== 'widgets') return words;
  const { header, title } = asObject((whole.widgets as Json[])[Number(path[1])]);
  return `${words} of widget ${(header ?? title) ? `"${header ?? title}"` : Number(path[1]) + 1}`;
}

/** What this API would not carry whole, of a spec that was read through the other. */
export const lossesIn = (via: Via, table: Setting[] | undefined, spec: JsonObject | undefined): CarriedLoss[] =>
  onlyIn(otherThan(via), table, spec).flatMap((found) => {
    const { elsewhere } = found.setting;
    // A switch that is off loses nothing.
    return elsewhere && found.value ? { path: formatPath(found.path), words: inCarriedWords(found), elsewhere } : [];
  });

/** The settings that a manifest for this API may not have. */
export const refusedBy = (via: Via, table: Setting[] | undefined, spec: JsonObject): Found[] =>
  onlyIn(otherThan(via), table, spec).filter(({ setting }) => !setting.isAllowed);

const ADVICE: Record<Via, (what: string) => string> = {
  metadata: (what) => `Only the Metadata API carries ${what}. Add \`via: metadata\` to this manifest.`,
  rest: (what) => `The Metadata API has no known form of ${what}. Remove it, or use \`via: rest\`.`,
};

/** An error for each setting that the manifest's own API does not carry. */
export const checkCarried = (table: Setting[], manifest: JsonObject): Finding[] =>
  refusedBy(writerIn(manifest), table, manifest).map((found) =>
    error(
      `needs-${found.setting.only}`,
      found.path,
      ADVICE[found.setting.only](`${formatPath(found.path)}: ${inCarriedWords(found)}`),
    ),
  );

function withoutAt(value: Json | undefined, [step, ...rest]: Path): Json | undefined {
  if (step === undefined) return undefined;
  if (Array.isArray(value))
    return value.flatMap((item, i) => (i === step ? (withoutAt(item, rest) ?? []) : [item])) as Json[];
  return { ...asObject(value), [step]: withoutAt(own(asObject(value), String(step)), rest) };
}

/** Later items of a list go first, so that the paths of earlier ones still hold. */
export const withoutSpots = <S extends JsonObject>(spec: S, spots: Spot[]): S =>
  spots
    .toSorted((a, b) => b.path.length - a.path.length || Number(b.path.at(-1)) - Number(a.path.at(-1)))
    .reduce((rest, { path }) => withoutAt(rest, path) as S, spec);
