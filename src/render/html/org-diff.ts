import type { Change } from '../../core/plan.js';
import type { OrgDiff } from '../../engine/diff/diff-orgs.js';
import { shown } from '../lines.js';
import { diffDirection, diffSummary, diffTitle, diffWords } from '../org-diff.js';
import { changeList, type Words } from './changes.js';
import { htmlPage } from './index.js';
import { html } from './markup.js';
import { diagnosticItem, listSection, tile } from './overview.js';

/** Nothing is being deleted, so what only the second org has is listed by its values. */
const withValues = (change: Change): Change =>
  change.action === 'delete'
    ? { ...change, fields: Object.entries(change.before ?? {}).map(([path, before]) => ({ path, before })) }
    : change;

export function renderDiffHtml(compared: OrgDiff): string {
  const { summary, changes, diagnostics } = compared;
  const [from, to] = [shown(compared.from), shown(compared.to)];
  const words: Words = {
    title: 'Differences',
    actions: diffWords(compared),
    boards: { before: [to, `Not in ${to}`], after: [from, `Not in ${from}`] },
  };
  const tiles = html`<nav aria-label="Summary">
    ${tile(summary.changed, 'changed', 'changed', 'changes')}
    ${tile(summary.onlyInFrom, `only in ${from}`, 'added', 'changes')}
    ${tile(summary.onlyInTo, `only in ${to}`, 'removed', 'changes')}
  </nav>`;
  const header = html`<header>
    <h1>${diffTitle(compared)}</h1>
    <p class="verdict">${diffSummary(compared)}</p>
    ${changes.length > 0 && [tiles, html`<p class="note">Each change reads ${diffDirection(compared)}.</p>`]}
  </header>`;
  return htmlPage(diffTitle(compared), header, (styles) => [
    listSection('warnings', 'Not compared', diagnostics.map(diagnosticItem)),
    changeList({ changes: changes.map(withValues) }, styles, words),
  ]);
}
