// Standard output and error. Output that was lost fails the command.
import { fstatSync, writeFileSync } from 'node:fs';
import { isatty } from 'node:tty';

export type Stream = { write(text: string | Buffer): void; isTerminal: boolean };

// A reader that has gone away, as `| head` does, has all that it wanted.
const READER_LEFT = ['EPIPE', 'ECONNRESET', 'EOF'];

/** A failure ends the writing and not the command, which may be half-way through an apply. */
function stream(descriptor: 1 | 2, onLoss: (reason: string) => void): Stream {
  const isTerminal = isatty(descriptor);
  const stat = fstatSync(descriptor);
  let isBroken = false;
  function fail({ code = '', message }: NodeJS.ErrnoException): void {
    if (!isBroken && !READER_LEFT.includes(code)) onLoss(message.split(',')[0] ?? code);
    isBroken = true;
  }
  // Node's own stream does not notice when a file takes only part of a write.
  const isFile = stat.isFile() || (stat.isCharacterDevice() && !isTerminal);
  let target: NodeJS.WriteStream | undefined;
  function write(text: string | Buffer): void {
    if (isBroken) return;
    try {
      if (!isFile) target ??= (descriptor === 1 ? process.stdout : process.stderr).on('error', fail);
      if (target) target.write(text);
      else writeFileSync(descriptor, text);
    } catch (thrown) {
      fail(thrown as NodeJS.ErrnoException);
    }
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
