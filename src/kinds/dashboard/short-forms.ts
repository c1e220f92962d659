// Between a widget's `bands` and `columns`, and the API's options that they stand for.
import { asObjects, compact, equal, type JsonObject, omit } from '../../core/json.js';
import { canonicalMeasure } from '../measures.js';
import { type Band, bandsNear, breakPointsOf, inHex } from './bands.js';
import type { Widget } from './spec.js';
import { columnsNear, tableOptionsOf } from './table-columns.js';

export type ShortForms = { bands?: Band[]; columns?: string[] };

/** How one API holds what the short forms say. */
export type Holding = { colour(hex: string): string; widget(widget: Widget): Widget };

export function spelledOut({ bands, columns, ...widget }: Widget & ShortForms, { colour }: Holding): Widget {
  if (!bands && !columns) return widget;
  const measures = widget.measures?.map(canonicalMeasure);
  const options = {
    ...widget.options,
    ...(bands && { breakPoints: breakPointsOf(bands, { ...widget, measures }, colour) }),
    ...(columns && tableOptionsOf(columns, widget.type)),
  };
  return { ...widget, options };
}

/** The widget with a short form in place of its options, if that gives the very same options back. */
export function shortened(widget: Widget, holding: Holding): Widget & ShortForms {
  const [bands, columns] = [bandsNear(widget), columnsNear(widget)];
  if (!bands && !columns) return widget;
  const options = omit(widget.options ?? {}, bands ? ['breakPoints'] : ['tableColumns', 'flexTableType']);
  const short = { ...widget, bands, columns, options };
  const comparable = ({ options: held = {} }: Widget): JsonObject =>
    compact({
      ...held,
      breakPoints: asObjects(held.breakPoints).map((point) => ({
        ...point,
        breaks: asObjects(point.breaks).map((range) => ({ ...range, color: holding.colour(inHex(range.color)) })),
      })),
    });
  return equal(comparable(holding.widget(spelledOut(short, holding))), comparable(widget)) ? short : widget;
}
