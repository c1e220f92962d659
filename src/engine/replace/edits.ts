// A rule's edits to one file, and the uses that it leaves.
import { structuredPatch } from 'diff';
import { groupBy } from '../../core/lists.js';
import { sameName } from '../../core/words.js';
import type { Slot, SlotFile, Slotted } from '../../kinds/slots/slot.js';
import type { Rule, Verdict } from './rules.js';

/** One text that is changed. */
export type Replaced = { address: string; file: string; line: number; use: string; before: string; after: string };

/** A use that was left as it is. One in an org has no file. */
export type Unsettled = { address: string; file?: string; line?: number; use: string; detail: string; reason: string };

/** `diff` holds the hunks of a unified diff. A file that stays as it is has no `bytes`. */
export type FileEdit = {
  path: string;
  file: string;
  bytes?: Buffer;
  diff: string[];
  edits: Replaced[];
  unsettled: Unsettled[];
};

/** Salesforce refuses a list that names something twice, and only a person knows which of the two to keep. */
function verdictsOn({ slots }: Slotted, rule: Rule): [Slot, NonNullable<Verdict>][] {
  const verdicts = new Map(slots.map((slot) => [slot, rule.judge(slot)]));
  const lists = groupBy(slots, ({ list = '' }) => list);
  return [...verdicts].flatMap(([slot, verdict]): [Slot, NonNullable<Verdict>][] => {
    if (!verdict || !('text' in verdict)) return verdict ? [[slot, verdict]] : [];
    // A report type's column is named with its table, which its text lacks.
    const name = slot.names[0]?.slice(0, -slot.text.length) + verdict.text;
    const others = slot.list ? (lists.get(slot.list) ?? []) : [];
    if (others.some((other) => !verdicts.get(other) && sameName(other.names[0], name)))
      return [[slot, { doubt: `${verdict.text} is there already. Remove one of the two.` }]];
    return verdict.text === slot.text ? [] : [[slot, verdict]];
  });
}

function diffOf(before: string, after: string): string[] {
  const { hunks } = structuredPatch('', '', before, after, '', '', { context: 0 });
  return hunks.flatMap(({ oldStart, oldLines, newStart, newLines, lines }) => [
    `@@ -${oldStart},${oldLines} +${newStart},${newLines} @@`,
    ...lines.filter((line) => !line.startsWith('\\')).map((line) => line.replace(/\r$/, '')),
  ]);
}

const distinct = <T>(rows: T[]): T[] => [...new Map(rows.map((row) => [JSON.stringify(row), row])).values()];

export function editFile({ path, file, items, lineOf, rewrite }: SlotFile, rule: Rule): FileEdit {
  const judged = items.flatMap((item) => verdictsOn(item, rule).map(([slot, verdict]) => ({ item, slot, verdict })));
  const texts = new Map(judged.flatMap(({ slot, verdict }) => ('text' in verdict ? [[slot, verdict.text]] : [])));
  const { before = '', after = '', bytes, refused } = texts.size > 0 ? rewrite(texts) : {};
  const [edits, unsettled]: [Replaced[], Unsettled[]] = [[], []];
  for (const { item, slot, verdict } of judged) {
    const where = { address: item.address, file, line: lineOf(slot), use: slot.use };
    const reason = 'doubt' in verdict ? verdict.doubt : refused?.get(slot);
    if (reason) unsettled.push({ ...where, detail: slot.text.trim(), reason });
    else edits.push({ ...where, before: slot.text, after: texts.get(slot) as string });
  }
  const changed = before === after ? undefined : bytes;
  return {
    path,
    file,
    bytes: changed,
    diff: diffOf(before, after),
    edits: distinct(edits),
    unsettled: distinct(unsettled),
  };
}
