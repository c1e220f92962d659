// A rule's edits to one file, and the uses that it leaves.
import { structuredPatch } from 'diff';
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

type Judged = [Slot, NonNullable<Verdict>];

/** Whether the slot's list already names what the slot would. A report type's column is named with its table. */
const isRepeated = (slot: Slot, text: string, others: Slot[]): boolean =>
  slot.list !== undefined &&
  others.some(
    ({ list, names }) => list === slot.list && sameName(names[0], slot.names[0]?.slice(0, -slot.text.length) + text),
  );

/** Salesforce refuses a list that names something twice, and only a person knows which of the two to keep. */
function verdictsOn({ slots }: Slotted, rule: Rule): Judged[] {
  const verdicts = new Map(slots.map((slot) => [slot, rule.judge(slot)]));
  const others = slots.filter((slot) => !verdicts.get(slot));
  const uses = [...verdicts].filter((pair): pair is Judged => pair[1] !== undefined);
  const repeats = uses.filter(([slot, verdict]) => 'text' in verdict && isRepeated(slot, verdict.text, others));
  // Totals, sorts and charts refer to the columns, so they stay with those.
  const isHeld = repeats.some(([{ holds }]) => holds === 'column');
  return uses.flatMap((use): Judged[] => {
    const [slot, verdict] = use;
    if (!('text' in verdict)) return [use];
    if (repeats.includes(use)) return [[slot, { doubt: `${verdict.text} is there already. Remove one of the two.` }]];
    if (isHeld) return [[slot, { doubt: 'Both fields are shown. Remove one of the two, and run this again.' }]];
    return verdict.text === slot.text ? [] : [use];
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
