import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { digest } from '../org/ids.js';
import { createOrg, type Org, type Setup } from '../org/org.js';
import { restoreOrg, type Snapshot, takeSnapshot } from '../org/snapshot.js';
import { isJson } from '../shape.js';
import { errorCode, lockStateFile } from './lock.js';

/** Version 2 added deployed XML, custom report types and jobs. */
const VERSION = 2;
const SAVE_DELAY_MS = 200;

const checksum = (serialized: string): string => digest(serialized, 16);

function load(path: string): Snapshot | undefined {
  const damaged = new Error(
    `The simulator's state file ${path} is damaged. Delete it to start again with an empty org.`,
  );
  let saved: unknown;
  try {
    saved = JSON.parse(readFileSync(path, 'utf8'));
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return undefined;
    throw error instanceof SyntaxError
      ? damaged
      : new Error(`The simulator's state file ${path} cannot be read (${errorCode(error)}).`);
  }
  if (!isJson(saved)) throw damaged;
  if (typeof saved.version === 'number' && saved.version > VERSION) {
    throw new Error(
      `The simulator's state file ${path} was written by a newer sfplan. Upgrade sfplan, or delete the file.`,
    );
  }
  if (
    (saved.version !== 1 && saved.version !== VERSION) ||
    saved.checksum !== checksum(JSON.stringify(saved.org ?? null))
  )
    throw damaged;
  return saved.org as Snapshot;
}

function save(path: string, org: Org): void {
  const serialized = JSON.stringify(takeSnapshot(org));
  const content = Buffer.from(`{"version":${VERSION},"checksum":"${checksum(serialized)}","org":${serialized}}\n`);
  const draft = `${path}.new`;
  try {
    writeFileSync(draft, content, { flush: true });
    if (!readFileSync(draft).equals(content)) throw new Error('short write');
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    throw new Error(
      `The simulator's state file ${path} cannot be written (${errorCode(error) ?? 'it did not read back'}). It holds the org as it was before.`,
    );
  }
}

/** Saves a while after each change, and gives the function that saves what is left. */
function keepSaved(path: string, org: Org): () => void {
  let dirty = false;
  let timer: NodeJS.Timeout | undefined;
  let delayMs = SAVE_DELAY_MS;

  function flush(): void {
    clearTimeout(timer);
    timer = undefined;
    if (dirty) save(path, org);
    dirty = false;
  }

  function flushInBackground(): void {
    const started = performance.now();
    try {
      flush();
    } catch {
      // The org stays dirty: the next change tries again, and closing reports the error.
    }
    // A large org is saved less often, so that saving takes about a twentieth of the time at most.
    delayMs = Math.max(SAVE_DELAY_MS, 20 * (performance.now() - started));
  }

  org.onChange = () => {
    dirty = true;
    timer ??= setTimeout(flushInBackground, delayMs);
  };
  return flush;
}

export interface OpenOrg {
  org: Org;
  release(): void;
}

export function openStateFile(path: string, setup: Setup): OpenOrg {
  mkdirSync(dirname(path), { recursive: true });
  const unlock = lockStateFile(path);
  try {
    const snapshot = load(path);
    const org = snapshot ? restoreOrg(setup, snapshot) : createOrg(setup);
    const flush = keepSaved(path, org);
    return {
      org,
      release() {
        org.onChange = () => {};
        try {
          flush();
        } finally {
          unlock();
        }
      },
    };
  } catch (error) {
    unlock();
    throw error;
  }
}
