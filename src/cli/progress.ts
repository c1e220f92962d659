import type { Emit } from '../engine/events.js';
import { stepLine } from '../render/applied.js';
import { printable } from '../render/printable.js';
import type { Stream } from './streams.js';

const WIDTH = 24;
const FEWEST_FOR_BAR = 50;

/** Shows the engine's events on standard error: a bar that redraws on a terminal, and a line for each tenth in a log. */
export function reporter(stderr: Stream): Emit {
  function progress(task: string, done: number, total: number): void {
    const steps = stderr.isTerminal ? 100 : 10;
    const reached = (n: number): number => Math.floor((n * steps) / total);
    if (total < FEWEST_FOR_BAR || reached(done) === reached(done - 1)) return;
    const filled = Math.floor((done * WIDTH) / total);
    const bar = `${task} [${'#'.repeat(filled)}${'-'.repeat(WIDTH - filled)}] ${done}/${total}`;
    stderr.write(stderr.isTerminal ? `\r${bar}${done === total ? '\n' : ''}` : `${bar}\n`);
  }
  return (event) => {
    if (event.type === 'notice') stderr.write(`${printable(event.message)}\n`);
    if (event.type === 'step') stderr.write(`[${event.done}/${event.total}] ${stepLine(event.result)}\n`);
    if (event.type === 'progress') progress(event.task, event.done, event.total);
  };
}
