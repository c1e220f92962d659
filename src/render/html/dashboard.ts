// A dashboard before and after, as its grid of widgets.
import { asObject, asText, type JsonObject } from '../../core/json.js';
import type { Change, Spec } from '../../core/plan.js';
import { widgetName } from '../kinds/dashboard.js';
import { shown } from '../lines.js';
import { type Grid, type GridStyles, gridFor } from './grid.js';
import { type Content, html, type Markup } from './markup.js';
import { badge, type Tone } from './parts.js';
import { sketch } from './sketches.js';
import { type Mark, type MarkedWidget, markWidgets } from './widgets.js';

const MARK_TONES: Record<Mark, Tone> = {
  Added: 'added',
  Removed: 'removed',
  Changed: 'changed',
  Moved: 'moved',
  Resized: 'moved',
};

const widgetType = (widget: JsonObject): string =>
  asText(widget.type) ?? asText(asObject(widget.extra).type) ?? 'widget';

/** `source` is the report or page that the widget shows. */
export const widgetBox = (
  widget: JsonObject,
  classes: string,
  name: string,
  source: Content,
  badges: Markup[],
): Markup =>
  html`<li class="widget ${classes}">
    <strong>${shown(name)}</strong>
    <small>${shown(widgetType(widget))}${source && [' of ', source]}</small>
    ${sketch(widgetType(widget))}
    ${badges.length > 0 && html`<div class="marks">${badges}</div>`}
  </li>`;

function markedBox({ widget, marks }: MarkedWidget, place: string): Markup {
  const source = asText(widget.report) ?? asText(widget.page);
  const tone = marks[0] ? MARK_TONES[marks[0]] : 'plain';
  const badges = marks.map((mark) => badge(MARK_TONES[mark], mark));
  return widgetBox(widget, `${tone} ${place}`, widgetName(widget).slice(1, -1), source && shown(source), badges);
}

/** For each side: its title, and what to say when it has no dashboard. */
export type Captions = Record<'before' | 'after', [title: string, absent: string]>;

function board(
  [title, absent]: Captions['before'],
  spec: Spec | undefined,
  widgets: MarkedWidget[],
  grid: Grid,
): Markup {
  const boxes = (drawn: Spec): Content =>
    widgets.map((item) => markedBox(item, grid.widgetClasses(drawn, item.widget)));
  const body =
    spec && widgets.length > 0
      ? html`<ul class="board ${grid.boardClass(spec)}">${boxes(spec)}</ul>`
      : html`<p class="board empty">${spec ? 'No widgets' : absent}</p>`;
  return html`<figure><figcaption>${title}</figcaption>${body}</figure>`;
}

export function dashboardDrawing({ before, after }: Change, styles: GridStyles, captions: Captions): Markup {
  const [earlier, later] = markWidgets(before, after);
  const grid = gridFor([before ?? {}, after ?? {}], styles);
  return html`<div class="boards">
    ${board(captions.before, before, earlier, grid)}
    ${board(captions.after, after, later, grid)}
  </div>`;
}
