import type { Emit } from '../engine/events.js';
import { stepLine } from '../render/applied.js';
import { MOST_LISTED } from '../render/brief.js';
import { printable } from '../render/printable.js';
import type { Stream } from './streams.js';

const WIDTH = 24;
const FEWEST_FOR_BAR = 50;

/** Shows the engine's events on standard error: a bar that redraws on a terminal, and a line for each tenth in a log. */
export function reporter(stderr: Stream, verbose = false): Emit {
  let drawn = '';
  let isBarOpen = false;

  function line(text: string): void {
    stderr.write(`${isBarOpen ? '\n' : ''}${text}\n`);
    isBarOpen = false;
  }

  function progress(task: string, done: number, total: number): void {
    const reached = `${task} ${total} ${Math.floor((done * (stderr.isTerminal ? 100 : 10)) / total)}`;
    if (total < FEWEST_FOR_BAR || reached === drawn) return;
    drawn = reached;
    const filled = Math.floor((done * WIDTH) / total);
    const bar = `${task} [${'#'.repeat(filled)}${'-'.repeat(WIDTH - filled)}] ${done}/${total}`;
    isBarOpen = stderr.isTerminal && done < total;
    stderr.write(`${stderr.isTerminal ? '\r' : ''}${bar}${isBarOpen ? '' : '\n'}`);
  }

  return (event) => {
    if (event.type === 'notice') line(printable(event.message));
    if (event.type === 'progress') progress(event.task, event.done, event.total);
    if (event.type !== 'step') return;
    const { result, done, total } = event;
    const isLong = total > MOST_LISTED && !verbose;
    const isRoutine = result.action === 'create' && result.status !== 'failed';
    if (isLong && isRoutine) progress('Applying', done, total);
    else line(`[${done}/${total}] ${stepLine(result)}`);
  };
}
