// A dashboard before and after, as its grid of widgets.
import { asObject, asText } from '../../core/json.js';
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

function widgetBox({ widget, marks }: MarkedWidget, classes: string): Markup {
  const type = asText(widget.type) ?? asText(asObject(widget.extra).type) ?? 'widget';
  const source = asText(widget.report) ?? asText(widget.page);
  const tone = marks[0] ? MARK_TONES[marks[0]] : 'plain';
  return html`<li class="widget ${tone} ${classes}">
    <strong>${shown(widgetName(widget).slice(1, -1))}</strong>
    <small>${shown(source ? `${type} of ${source}` : type)}</small>
    ${sketch(type)}
    ${marks.length > 0 && html`<div class="marks">${marks.map((mark) => badge(MARK_TONES[mark], mark))}</div>`}
  </li>`;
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
    widgets.map((item) => widgetBox(item, grid.widgetClasses(drawn, item.widget)));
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
