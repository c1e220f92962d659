// `bands` is the manifest's short form of a gauge's or metric's `options.breakPoints`. A spec holds only the long one.
import { error, type Finding } from '../../core/diagnostics.js';
import { asList, asNumber, asObject, asObjects, type JsonObject, own, unless } from '../../core/json.js';
import type { Path } from '../../core/path.js';
import { inWords } from '../../core/words.js';
import { didYouMean } from '../../text/suggest.js';
import { measureToApi } from '../measures.js';
import { mapsIn } from '../shared.js';
import type { Widget } from './spec.js';

export type Band = { from?: number; upTo?: number; color: string };

/** Red, amber and green are the colours that Lightning gives a new gauge. */
const NAMED_COLOURS: Record<string, string> = {
  red: '#C23934',
  amber: '#FFB75D',
  green: '#00716B',
  orange: '#DD7A01',
  yellow: '#FCC003',
  blue: '#0176D3',
  gray: '#939393',
};

const HEX = /^#[\da-f]{6}$/i;

/** REST gives a colour without its `#` and its leading zeros: black comes back as 0. */
export const inHex = (colour: unknown): string =>
  /^[\da-f]{1,6}$/i.test(String(colour)) ? `#${String(colour).padStart(6, '0')}` : String(colour);

export const colourName = (hex: string): string =>
  Object.keys(NAMED_COLOURS).find((name) => NAMED_COLOURS[name] === hex.toUpperCase()) ?? hex;

const takesBands = (type: unknown): boolean => type === 'gauge' || type === 'metric';

/** A gauge runs from 0 unless its first band says otherwise. A metric has neither a start nor an end. */
export function breakPointsOf(
  bands: Band[],
  { type, measures = [] }: Pick<Widget, 'type' | 'measures'>,
  spell: (hex: string) => string,
): JsonObject[] {
  const isGauge = type === 'gauge';
  const breaks = bands.map(({ from = 0, upTo, color }, i) => ({
    color: spell(own(NAMED_COLOURS, color) ?? color),
    lowerBound: i > 0 ? bands[i - 1]?.upTo : isGauge ? from : undefined,
    upperBound: isGauge || i < bands.length - 1 ? upTo : undefined,
  }));
  return [{ aggregateName: measures[0] && measureToApi(measures[0]), breaks }];
}

/** The valid bands that come nearest to a widget's break points. They may say less. */
export function bandsNear({ type, options }: Pick<Widget, 'type' | 'options'>): Band[] | undefined {
  const bands = asObjects(asObject(asList(options?.breakPoints)[0]).breaks).map((range, i) => ({
    from: i === 0 ? unless(0, asNumber(range.lowerBound)) : undefined,
    upTo: asNumber(range.upperBound),
    color: colourName(inHex(range.color)),
  }));
  return bands.length > 0 && checkBands({ type, bands }, []).next().done ? bands : undefined;
}

export function* checkBands(widget: JsonObject, widgetPath: Path): Generator<Finding> {
  if (widget.bands === undefined) return;
  const wrong = (message: string, ...path: Path): Finding =>
    error('invalid-widget', [...widgetPath, 'bands', ...path], message);
  if (!takesBands(widget.type)) return yield wrong('bands is for a gauge or a metric. Remove it.');
  if (asObject(widget.options).breakPoints !== undefined)
    yield wrong('bands and options.breakPoints say the same thing. Remove one of them.');
  const [bands, isGauge, names] = [mapsIn(widget.bands), widget.type === 'gauge', Object.keys(NAMED_COLOURS)];
  let start = isGauge ? asNumber(bands[0]?.[1].from ?? 0) : undefined;
  for (const [i, { from, upTo, color }] of bands) {
    if (typeof color === 'string' && !HEX.test(color) && !names.includes(color)) {
      const choices = inWords([...names, 'a code in quotes, such as "#FFB75D"'], 'or', 20);
      yield wrong(`${color} is not a colour. Use ${choices}.${didYouMean(color, names)}`, i, 'color');
    }
    if (from !== undefined && !(isGauge && i === 0))
      yield wrong("Only a gauge's first band has from: each other starts where the one before ends.", i, 'from');
    if (upTo === undefined && (isGauge || i < bands.length - 1))
      yield wrong('This band needs upTo, the value at which it ends.', i);
    if (typeof upTo === 'number' && start !== undefined && upTo <= start)
      yield wrong(
        `This band starts at ${start}, so upTo must be more than that. List bands from low to high.`,
        i,
        'upTo',
      );
    start = asNumber(upTo);
  }
}
