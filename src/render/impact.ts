// What `impact` found, by cause.
import { kindNameOf } from '../core/address.js';
import { groupBy, unique } from '../core/lists.js';
import { count, inWords } from '../core/words.js';
import type { Cause } from '../engine/impact/causes.js';
import type { Impact, ImpactUse } from '../engine/impact/impact.js';
import { inline, MARKDOWN_LIMIT } from './markdown.js';
import { printable } from './printable.js';
import { diagnosticLine } from './sections.js';
import { type Colours, indent, paragraphs } from './text.js';

const POSSIBLE = 'A use marked "possible" has the name, but its spelling does not settle that it means the same.';

/** "Account.Region__c is deleted". */
export function causeInWords({ name, kind, change, field, value, from, to }: Cause): string {
  if (kind === 'value') return `The value "${value}" of ${field} is removed`;
  if (kind === 'record type') return `The record type ${name} is removed`;
  if (change === 'retyped') return `${name} changes from ${from} to ${to}`;
  return change === 'renamed' ? `${name} is renamed to ${to}` : `${name} is deleted`;
}

/** "2 reports and 1 page use it". */
function usersInWords(uses: ImpactUse[]): string {
  const addresses = unique(uses.map(({ address }) => address));
  const kinds = [...groupBy(addresses, kindNameOf)].map(([kind, all]) => count(all.length, kind.replace('-', ' ')));
  return `${inWords(kinds) || 'nothing'} use${addresses.length > 1 ? '' : 's'} it`;
}

const quoted = (word: string): string => (/^[\w.-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** The command that mends a cause's uses, where there is one. */
function remedy({ name, kind, change, field = '', value = '', to }: Cause): string | undefined {
  if (kind === 'value') return `sfplan replace --column ${quoted(field)} --value ${quoted(value)} --with NEW`;
  const isGone = kind === 'field' && change !== 'retyped';
  return isGone
    ? `sfplan replace --column ${quoted(name)} --with ${quoted(to ?? name.replace(/\..*/, '.NEW__c'))}`
    : undefined;
}

export const useInWords = ({ use, detail, through, possible, effect }: ImpactUse): string =>
  `${possible ? 'possible ' : ''}${use}${through ? '' : ` ${detail.replace(/\s+/g, ' ')}`}: ${effect}`;

function summaryOf({ ok, since, causes, uses }: Impact): string {
  const unread = ok ? '' : ' Some files could not be read, so there may be more.';
  if (causes.length === 0)
    return `Since ${since}, no field, value, record type, report or dashboard was taken away.${unread}`;
  const files = unique(uses.map(({ file }) => file)).length;
  const found =
    uses.length > 0 ? `${count(uses.length, 'use')} in ${count(files, 'file')}` : 'nothing uses what is gone';
  return `Since ${since}: ${count(causes.length, 'change')}, and ${found}.${unread}`;
}

function groupsOf({ causes, uses }: Impact): { title: string; uses: ImpactUse[]; command?: string }[] {
  const byCause = groupBy(uses, ({ cause }) => cause);
  return causes.map((cause) => {
    const own = byCause.get(cause.name) ?? [];
    return { title: `${causeInWords(cause)}: ${usersInWords(own)}`, uses: own, command: own[0] && remedy(cause) };
  });
}

const notesOn = ({ uses }: Impact): string[] => (uses.some(({ possible }) => possible) ? [POSSIBLE] : []);

export function renderImpact(impact: Impact, c: Colours): string {
  const groups = groupsOf(impact).map(({ title, uses, command }) => [
    c.bold(printable(title)),
    ...[...groupBy(uses, ({ address, file }) => `${address}  ${file}`).values()].flatMap((own) =>
      indent([
        `${printable(own[0]?.address ?? '')}  ${c.dim(printable(own[0]?.file ?? ''))}`,
        ...indent(own.map((use) => printable(`line ${use.line}, ${useInWords(use)}`))),
      ]),
    ),
    ...indent(command ? [printable(`To mend: ${command}`)] : []),
  ]);
  return paragraphs(...groups, [...notesOn(impact), printable(summaryOf(impact))]);
}

const cell = (text: string): string => inline(printable(text)).replaceAll('|', '\\|');

/** For a pull request. Past `limit` characters, the rest is left out and that is said. */
export function renderImpactMarkdown(impact: Impact, limit = MARKDOWN_LIMIT): string {
  const rowOf = (use: ImpactUse): string =>
    `| ${[use.address, `${use.file}:${use.line}`, useInWords(use)].map(cell).join(' | ')} |`;
  const lines = [
    '## Impact on reports',
    ...['', inline(printable(summaryOf(impact)))],
    ...impact.diagnostics.flatMap((item) => ['', inline(diagnosticLine(item))]),
    ...groupsOf(impact).flatMap(({ title, uses, command }) => [
      ...['', `### ${inline(printable(title))}`],
      ...(command ? ['', 'To mend:', '', `    ${printable(command)}`] : []),
      ...(uses.length > 0 ? ['', '| In | Where | Effect |', '|---|---|---|', ...uses.map(rowOf)] : []),
    ]),
    ...notesOn(impact).flatMap((note) => ['', note]),
  ];
  const text = `${lines.join('\n')}\n`;
  if (text.length <= limit) return text;
  const cut = '\n\nThe rest is left out. `sfplan impact` lists it all.\n';
  return text.slice(0, text.lastIndexOf('\n', limit - cut.length)) + cut;
}
