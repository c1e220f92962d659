// Every change, with the controls that filter them.
import { kindNameOf } from '../../core/address.js';
import { asText } from '../../core/json.js';
import { groupBy } from '../../core/lists.js';
import type { Action, Change } from '../../core/plan.js';
import { WORDINGS, wordingOf } from '../kinds/index.js';
import { changeLines, SIGNS, shown } from '../lines.js';
import { deletionLine } from '../sections.js';
import { type Captions, dashboardDrawing } from './dashboard.js';
import type { GridStyles } from './grid.js';
import { type Content, html, type Markup } from './markup.js';
import { badge, lineList, section, TONES } from './parts.js';

/** What a list of changes calls things: a plan says Create where a comparison says Only in uat. */
export type Words<C extends Change = Change> = {
  title: string;
  actions: Record<Action, string>;
  boards: Captions;
  /** What is said of one change, below its drawing. */
  body(change: C): Content;
};

const OF_PLAN: Words = {
  title: 'Changes',
  actions: { create: 'Create', update: 'Update', delete: 'Delete' },
  boards: { before: ['Before', 'Not in the org yet'], after: ['After', 'Deleted'] },
  body: (change) =>
    lineList(
      change.action === 'delete'
        ? [{ sign: '-', subject: 'delete', before: deletionLine(change) }]
        : changeLines(change),
    ),
};

const KIND_ORDER = Object.keys(WORDINGS);
/** A browser lays out only what is open, which keeps a large plan quick. */
const MOST_OPEN = 20;

const kindOf = ({ address }: Change): string => shown(kindNameOf(address));
const rank = (change: Change): number => KIND_ORDER.indexOf(kindOf(change)) + 1 || KIND_ORDER.length + 1;

function changeItem<C extends Change>(change: C, isOpen: boolean, styles: GridStyles, words: Words<C>): Markup {
  const { address, action, before, after } = change;
  const label = asText((after ?? before)?.label);
  return html`<details class="change card" data-action="${action}" data-kind="${kindOf(change)}"${isOpen && html` open`}>
    <summary>
      ${badge(TONES[SIGNS[action]], words.actions[action])} ${label && html`<strong>${shown(label)}</strong> `}
      <code>${shown(address)}</code>
    </summary>
    ${wordingOf(address).isDrawn && dashboardDrawing(change, styles, words.boards)}
    ${words.body(change)}
  </details>`;
}

function choice(name: 'action' | 'kind', groups: Map<string, Change[]>, words: Record<string, string> = {}): Markup {
  const options = [...groups].map(
    ([value, { length }]) =>
      html`<option value="${value}">${words[value] ?? value.replace('-', ' ')} (${length})</option>`,
  );
  return html`<select id="${name}" aria-label="Filter by ${name}"><option value="">Any ${name}</option>${options}</select>`;
}

export function changeList<C extends Change>(
  plan: { changes: C[] },
  styles: GridStyles,
  words: Words<C> = OF_PLAN,
): Content {
  const changes = plan.changes.toSorted((a, b) => rank(a) - rank(b));
  // The script reveals the controls: without it they would do nothing.
  const controls = html`<div id="filters" role="search" hidden>
    <input id="text" type="search" placeholder="Filter by name or text" aria-label="Filter by name or text">
    ${choice(
      'action',
      groupBy(changes, ({ action }) => action),
      words === OF_PLAN ? {} : words.actions,
    )}
    ${choice('kind', groupBy(changes, kindOf))}
    <button id="fold" type="button"></button>
    <output id="showing"></output>
  </div>`;
  const items = changes.map((change, i) => changeItem(change, i < MOST_OPEN, styles, words));
  return section('changes', words.title, changes.length, [controls, items]);
}
