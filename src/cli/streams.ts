// Standard output and error. Output that was lost fails the command.

import { fstatSync, writeSync } from 'node:fs';
import { isatty } from 'node:tty';
import { reasonOf } from '../core/diagnostics.js';

export type Stream = { write(text: string | Buffer): void; isTerminal: boolean };

// A reader that has gone away, as `| head` does, has all that it wanted.
const READER_LEFT = ['EPIPE', 'ECONNRESET', 'EOF'];

/** A failure ends the writing and not the command, which may be half-way through an apply. */
function stream(descriptor: 1 | 2, onLoss: (reason: string) => void): Stream {
  // Without bigint, Node 20 keeps this answer where its module loader reads, and after a pipe that stops following links.
  const stat = fstatSync(descriptor, { bigint: true });
  const isTerminal = stat.isCharacterDevice() && isatty(descriptor);
  let isBroken = false;
  function fail(thrown: NodeJS.ErrnoException): void {
    if (!isBroken && !READER_LEFT.includes(thrown.code ?? '')) onLoss(reasonOf(thrown));
    isBroken = true;
  }
  // Node's own stream is slow to load, and does not notice when a file takes only part of a write. It is used where
  // it is needed: for a terminal, and for a pipe that is full and will not wait.
  let buffered: NodeJS.WriteStream | undefined;
  function writeBuffered(bytes: Buffer): void {
    buffered ??= (descriptor === 1 ? process.stdout : process.stderr).on('error', fail);
    buffered.write(bytes);
  }
  function write(text: string | Buffer): void {
    let rest = Buffer.from(text);
    try {
      while (rest.length > 0 && !isBroken && !isTerminal && !buffered)
        rest = rest.subarray(writeSync(descriptor, rest));
    } catch (thrown) {
      if ((thrown as NodeJS.ErrnoException).code !== 'EAGAIN') fail(thrown as NodeJS.ErrnoException);
    }
    if (rest.length > 0 && !isBroken) writeBuffered(rest);
  }
  return { write, isTerminal };
}

export function processStreams(): { stdout: Stream; stderr: Stream } {
  // A pipe can fail after the command has given its exit code.
  const failOnExit = (): void => void process.once('exit', () => Object.assign(process, { exitCode: 1 }));
  const stderr = stream(2, failOnExit);
  const stdout = stream(1, (reason) => {
    stderr.write(`error: The output could not be written in full: ${reason}. The command was not stopped by this.\n`);
    failOnExit();
  });
  return { stdout, stderr };
}
