import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

export const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

const within = (dir) => [dir, ...readdirSync(dir, { recursive: true }).map((name) => join(dir, name))];

/** Whether a built file is missing, or older than anything that the build reads. */
export function isStale(output) {
  const inputs = [
    'package.json',
    'package-lock.json',
    'tsconfig.json',
    ...['scripts', 'src', 'schemas'].flatMap(within),
  ];
  const builtAt = changedAt(output);
  return inputs.some((path) => changedAt(path) > builtAt);
}
