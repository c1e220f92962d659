// The ledger as files, for `state: file`.

import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { shortId } from '../core/address.js';
import { reasonOf, SfplanError } from '../core/diagnostics.js';
import { writeFile } from '../manifest/files.js';
import { createIfAbsent } from '../manifest/replace-files.js';
import type { LockState, Store } from './store.js';

/** Undefined only for what does not exist: a ledger that cannot be read is not an empty one. */
function ifPresent<T>(path: string, read: (path: string) => T): T | undefined {
  try {
    return read(path);
  } catch (thrown) {
    if (['ENOENT', 'ENOTDIR'].includes((thrown as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw new SfplanError('unreadable-file', `${path} cannot be read: ${reasonOf(thrown)}.`);
  }
}

/** Each org has a folder of its own, so that credentials for the wrong org never meet this one's ledger. */
export function fileStore(projectDir: string, orgId: string, project: string): Store {
  const root = join(projectDir, '.sfplan', 'state', shortId(orgId).replace(/\W/g, '_'));
  const dir = join(root, project.toLowerCase());
  const names = (folder: string): string[] => ifPresent(folder, (path) => readdirSync(path)) ?? [];

  // The lock is the highest-numbered of its files. Only one run can create the next number.
  const lockFile = (n: number): string => join(dir, `lock.${n}`);
  const lastLock = (): number => Math.max(0, ...names(dir).map((name) => Number(/^lock\.(\d+)$/.exec(name)?.[1] ?? 0)));
  const numberOf = new WeakMap<LockState, number>();

  return {
    read: async (name) => ifPresent(join(dir, name), (path) => readFileSync(path)),
    write: (name, bytes) => writeFile(join(dir, name), bytes),
    refresh: async () => {},
    warnings: async () => [],
    neighbours: async () =>
      names(root)
        .filter((other) => other !== project.toLowerCase())
        .map((other) => ({ project: other, store: fileStore(projectDir, orgId, other) })),
    lock: {
      now: Date.now,
      async read() {
        const n = lastLock();
        const state = n === 0 ? {} : { content: readFileSync(lockFile(n)), writtenAt: statSync(lockFile(n)).mtimeMs };
        numberOf.set(state, n);
        return state;
      },
      async swap(seen, content) {
        const n = (numberOf.get(seen) ?? 0) + 1;
        if (createIfAbsent(lockFile(n), content)) rmSync(lockFile(n - 2), { force: true });
      },
    },
  };
}
