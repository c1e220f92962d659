// A comparison of two orgs, through the plan's renderers.
import { asText } from '../core/json.js';
import type { Action, Change } from '../core/plan.js';
import type { OrgDiff } from '../engine/diff/diff-orgs.js';
import { SIGNS, shown } from './lines.js';
import { bullet, details, fitted, inline, MARKDOWN_LIMIT } from './markdown.js';
import { diagnosticLine } from './sections.js';
import { type Colours, changeText, diagnosticLines, paragraphs, section, signed } from './text.js';
import { titlesOf } from './titles.js';

export const diffTitle = ({ from, to }: OrgDiff): string => shown(`${from} compared with ${to}`);

export const diffWords = ({ from, to }: OrgDiff): Record<Action, string> => ({
  update: 'Changed',
  create: shown(`Only in ${from}`),
  delete: shown(`Only in ${to}`),
});

export const diffDirection = ({ from, to }: OrgDiff): string =>
  shown(`from the value in ${to} to the value in ${from}`);

export function diffSummary({ from, to, summary, ok, diagnostics }: OrgDiff): string {
  const { same, changed, onlyInFrom, onlyInTo } = summary;
  const counted =
    changed + onlyInFrom + onlyInTo === 0 && ok
      ? `No differences: ${same} compared.`
      : `${changed} changed, ${onlyInFrom} only in ${from}, ${onlyInTo} only in ${to}; ${same} the same.`;
  const unread = new Set(diagnostics.flatMap(({ address }) => address ?? [])).size;
  return shown(
    `${ok ? '' : 'Not everything could be read. '}${counted}${unread > 0 ? ` ${unread} not compared.` : ''}`,
  );
}

const having = ({ changes }: OrgDiff, action: Action): Change[] => changes.filter((change) => change.action === action);

function oneSided({ address, before, after }: Change): string {
  const label = asText((after ?? before)?.label);
  return shown(label ? `${address} ("${label}")` : address);
}

export function renderDiffText(compared: OrgDiff, c: Colours): string {
  const [words, titles] = [diffWords(compared), titlesOf(compared)];
  const changed = having(compared, 'update').flatMap((change) => changeText(c, change, titles));
  const listed = (action: Action): string[] =>
    having(compared, action).map((change) => signed(c, SIGNS[action], `${SIGNS[action]} ${oneSided(change)}`));
  return paragraphs(
    [c.bold(diffTitle(compared))],
    section(c, `${words.update} (${diffDirection(compared)})`, changed),
    section(c, words.create, listed('create')),
    section(c, words.delete, listed('delete')),
    diagnosticLines(c, compared.diagnostics),
    [c.bold(diffSummary(compared))],
  );
}

export function renderDiffMarkdown(compared: OrgDiff, limit = MARKDOWN_LIMIT): string {
  const [words, titles] = [diffWords(compared), titlesOf(compared)];
  const short = (text: string): string => inline(text.slice(0, 150));
  const head = `## ${short(diffTitle(compared))}\n\n**${short(diffSummary(compared))}**\n`;
  const listed = (action: Action): string[] => having(compared, action).map((change) => bullet(oneSided(change)));
  const sections = [
    {
      title: short(`${words.update} (${diffDirection(compared)})`),
      noun: 'resource diff',
      items: having(compared, 'update').map((change) => details(change, titles, 'changed')),
    },
    { title: short(words.create), noun: 'addition', items: listed('create') },
    { title: short(words.delete), noun: 'removal', items: listed('delete') },
    { title: 'Not compared', noun: 'warning', items: compared.diagnostics.map((item) => bullet(diagnosticLine(item))) },
  ];
  return fitted(head, sections, limit, 'The other formats give all of it.');
}
