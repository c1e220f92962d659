import type { Difference, OrgDiff, Saved } from '../../engine/diff/diff-orgs.js';
import { shown } from '../lines.js';
import { diffDirection, diffSummary, diffTitle, diffWords } from '../org-diff.js';
import { plainLines } from '../plain-words.js';
import { changeList, type Words } from './changes.js';
import { htmlPage } from './index.js';
import { type Content, html } from './markup.js';
import { diagnosticItem, listSection, tile } from './overview.js';
import { lineList } from './parts.js';

/** Such as "In uat, last saved by ana@example.com on 2025-03-04 at 09:30 UTC." */
function savedNote(org: string, { by, at }: Saved = {}): Content {
  const when = at && ` on ${at.slice(0, 10)} at ${at.slice(11, 16)} UTC`;
  return (by || at) && html`In ${org}, last saved${by && ` by ${shown(by)}`}${when}.`;
}

export function renderDiffHtml(compared: OrgDiff): string {
  const { summary, changes, diagnostics } = compared;
  const [from, to] = [shown(compared.from), shown(compared.to)];
  const words: Words<Difference> = {
    title: 'Differences',
    actions: diffWords(compared),
    boards: { before: [to, `Not in ${to}`], after: [from, `Not in ${from}`] },
    body(change) {
      // The org does not record who changed a share.
      const isSaved = change.action !== 'update' || change.fields.some(({ path }) => !path.startsWith('shares'));
      const { saved } = change;
      const note = html`<p class="note saved">${savedNote(to, saved.to)} ${savedNote(from, saved.from)}</p>`;
      return [isSaved && note, lineList(plainLines(change))];
    },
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
    changeList(compared, styles, words),
  ]);
}
