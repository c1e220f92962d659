// Every change, with the controls that filter them.
import { kindNameOf } from '../../core/address.js';
import { asText } from '../../core/json.js';
import { groupBy } from '../../core/lists.js';
import type { Action, Change, Plan } from '../../core/plan.js';
import { WORDINGS, wordingOf } from '../kinds/index.js';
import { changeLines, SIGNS, shown } from '../lines.js';
import { deletionLine } from '../sections.js';
import { type Captions, dashboardDrawing } from './dashboard.js';
import type { GridStyles } from './grid.js';
import { type Content, html, type Markup } from './markup.js';
import { badge, lineList, section, TONES } from './parts.js';

/** What a list of changes calls things: a plan says Create where a comparison says Only in uat. */
export type Words = { title: string; actions: Record<Action, string>; boards: Captions };

const OF_PLAN: Words = {
  title: 'Changes',
  actions: { create: 'Create', update: 'Update', delete: 'Delete' },
  boards: { before: ['Before', 'Not in the org yet'], after: ['After', 'Deleted'] },
};

const KIND_ORDER = Object.keys(WORDINGS);
/** A browser lays out only what is open, which keeps a large plan quick. */
const MOST_OPEN = 20;

const kindOf = ({ address }: Change): string => shown(kindNameOf(address));
const rank = (change: Change): number => KIND_ORDER.indexOf(kindOf(change)) + 1 || KIND_ORDER.length + 1;

function changeItem(change: Change, isOpen: boolean, styles: GridStyles, words: Words): Markup {
  const { address, action, before, after } = change;
  const label = asText((after ?? before)?.label);
  const lines = changeLines(change);
  const deleted = action === 'delete' && lines.length === 0;
  return html`<details class="change card" data-action="${action}" data-kind="${kindOf(change)}"${isOpen && html` open`}>
    <summary>
      ${badge(TONES[SIGNS[action]], words.actions[action])} ${label && html`<strong>${shown(label)}</strong> `}
      <code>${shown(address)}</code>
    </summary>
    ${wordingOf(address).isDrawn && dashboardDrawing(change, styles, words.boards)}
    ${lineList(deleted ? [{ sign: '-', subject: 'delete', before: deletionLine(change) }] : lines)}
  </details>`;
}

function choice(name: 'action' | 'kind', groups: Map<string, Change[]>, words: Record<string, string> = {}): Markup {
  const options = [...groups].map(
    ([value, { length }]) => html`<option value="${value}">${words[value] ?? value} (${length})</option>`,
  );
  return html`<select id="${name}" aria-label="Filter by ${name}"><option value="">Any ${name}</option>${options}</select>`;
}

export function changeList(plan: Pick<Plan, 'changes'>, styles: GridStyles, words = OF_PLAN): Content {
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
