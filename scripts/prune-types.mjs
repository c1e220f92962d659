// Removes the declarations that the library's own do not lead to. Each takes a block on the user's disk.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';

const root = join('dist', 'types');
const reached = new Set([join(root, 'index.d.ts')]);
// A set's loop also visits what is added during it.
for (const file of reached)
  for (const [, path] of readFileSync(file, 'utf8').matchAll(/['"](\.[^'"]*)\.js['"]/g))
    reached.add(join(dirname(file), `${path}.d.ts`));
for (const file of readdirSync(root, { recursive: true }).map((name) => join(root, name)))
  if (file.endsWith('.d.ts') && !reached.has(file)) rmSync(file);
