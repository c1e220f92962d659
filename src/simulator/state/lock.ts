import { linkSync, readFileSync, rmSync, writeFileSync } from 'node:fs';

export const errorCode = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;

function isAlive(pid: number): boolean {
  try {
    // Signal 0 only asks whether the process exists.
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}

/** Links a finished file into place, so that nobody can read a lock that has no pid yet. */
function tryToTake(lockFile: string): boolean {
  const draft = `${lockFile}.${process.pid}`;
  try {
    writeFileSync(draft, String(process.pid));
    linkSync(draft, lockFile);
    return true;
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return false;
    throw error;
  } finally {
    rmSync(draft, { force: true });
  }
}

function holderOf(lockFile: string): number {
  try {
    return Number(readFileSync(lockFile, 'utf8'));
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return 0;
    throw error;
  }
}

/** Claims a state file, taking over from a process that died. Gives the function that frees it. */
export function lockStateFile(stateFile: string): () => void {
  const lockFile = `${stateFile}.lock`;
  const release = (): void => rmSync(lockFile, { force: true });
  while (!tryToTake(lockFile)) {
    const holder = holderOf(lockFile);
    if (isAlive(holder)) {
      throw new Error(
        `The simulator's state file ${stateFile} is in use by process ${holder}. If that is \`sfplan simulate\`, set the two variables that it printed. Otherwise stop it, or delete ${lockFile}.`,
      );
    }
    release();
  }
  return release;
}
