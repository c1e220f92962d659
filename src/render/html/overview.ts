// What a reviewer reads first: the summary, and the sections above the list of changes.
import { type Diagnostic, isError } from '../../core/diagnostics.js';
import type { AccessChange, Plan, Preview } from '../../core/plan.js';
import { driftLines, shown } from '../lines.js';
import {
  adviceOn,
  deletionLine,
  deletions,
  diagnosticLine,
  driftLine,
  NEW_LEDGER,
  planTitle,
  previewRows,
  summaryLine,
} from '../sections.js';
import { titlesOf, withTitle } from '../titles.js';
import { type Content, html, type Markup } from './markup.js';
import { badge, lineList, list, section, type Tone } from './parts.js';

const EFFECTS: Record<AccessChange['effect'], Markup> = {
  gain: badge('added', 'Gain'),
  loss: badge('removed', 'Loss'),
  change: badge('changed', 'Change'),
};

export function tile(total: number, caption: string, tone: Tone, target: string): Markup {
  const body = html`<b>${total}</b> ${caption}`;
  return total > 0
    ? html`<a class="tile ${tone}" href="#${target}">${body}</a>`
    : html`<span class="tile">${body}</span>`;
}

export function heading(plan: Plan): Markup {
  const { summary, access, drift, changes, orgId, digest } = plan;
  const tiles = html`<nav aria-label="Summary">
    ${tile(access.length, access.length === 1 ? 'access change' : 'access changes', 'moved', 'access')}
    ${tile(summary.create, 'to create', 'added', 'changes')}
    ${tile(summary.update, 'to update', 'changed', 'changes')}
    ${tile(summary.delete, 'to delete', 'removed', 'changes')}
    ${tile(drift.length, 'drifted', 'changed', 'drift')}
  </nav>`;
  return html`<header>
    <h1>${planTitle(plan)}</h1>
    <p class="verdict${plan.diagnostics.some(isError) && ' removed'}">${summaryLine(plan)}</p>
    ${changes.length + drift.length > 0 && tiles}
    <p class="note">${orgId && html`Org <code>${shown(orgId)}</code> · `}Digest <code>${shown(digest)}</code></p>
    ${plan.newLedger && html`<p class="note">${NEW_LEDGER}</p>`}
  </header>`;
}

/** Commands that sfplan's own messages put in backticks. */
const withCommands = (text: string): Content =>
  text.split(/`(sfplan [\w /-]+)`/).map((part, i) => (i % 2 === 1 ? html`<code>${part}</code>` : part));

export function diagnosticItem(item: Diagnostic): Markup {
  const related = (item.related ?? []).map(
    (other) => html`<p class="note">${diagnosticLine({ ...item, ...other })}</p>`,
  );
  return html`<div>${withCommands(diagnosticLine(item))}${related}</div>`;
}

function previewItem(preview: Preview): Markup {
  const rows = previewRows(preview).map(
    ([label, ...figures]) =>
      html`<tr><th scope="row">${label}</th>${figures.map((text) => html`<td>${text}</td>`)}</tr>`,
  );
  const titles = ['Figure', 'Before', 'After', 'Change'].map((title) => html`<th scope="col">${title}</th>`);
  return html`<div>
    <code>${shown(preview.address)}</code>
    ${(preview.before || preview.after) && html`<table><thead><tr>${titles}</tr></thead><tbody>${rows}</tbody></table>`}
    ${preview.skipped && html`<p class="note">Not run: ${shown(preview.skipped)}</p>`}
  </div>`;
}

export const listSection = (id: string, title: string, items: Content[], footer?: Content): Content =>
  section(id, title, items.length, [list(items), footer]);

export function overview(plan: Plan): Content {
  const { access, drift, diagnostics, previews = [] } = plan;
  const titles = titlesOf(plan);
  return [
    listSection('errors', 'Errors', diagnostics.filter(isError).map(diagnosticItem)),
    listSection(
      'access',
      'Access changes',
      access.map((note) => html`${EFFECTS[note.effect]} <div>${shown(withTitle(titles, note))}</div>`),
    ),
    listSection(
      'deletes',
      'Deletes',
      deletions(plan).map((change) => html`${badge('removed', 'Delete')} <div>${deletionLine(change)}</div>`),
    ),
    listSection(
      'drift',
      'Drift',
      drift.map((item) => html`<div>${driftLine(item, titles)}${lineList(driftLines(item, plan))}</div>`),
      drift.some(({ kept }) => !kept) && html`<p class="note">${withCommands(adviceOn(drift))}</p>`,
    ),
    listSection('previews', 'Data, before and after', previews.map(previewItem)),
    listSection('warnings', 'Warnings', diagnostics.filter((item) => !isError(item)).map(diagnosticItem)),
  ];
}

export function adoptions(plan: Plan): Content {
  const titles = titlesOf(plan);
  return listSection(
    'adoptions',
    'Adopted',
    plan.adoptions.map((address) => html`<code>${shown(titles(address))}</code>`),
    html`<p class="note">These are in the org already. The next apply records them.</p>`,
  );
}

export const forgotten = (plan: Plan): Content =>
  listSection(
    'forgotten',
    'Forgotten',
    (plan.forgotten ?? []).map((address) => html`<code>${shown(address)}</code>`),
    html`<p class="note">These stay in the org. The next apply stops managing them.</p>`,
  );
