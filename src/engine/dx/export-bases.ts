// What an export last wrote to each file. It tells sfplan's own output from somebody's edit, and lets an import merge
// that edit. These are ordinary merge bases, with each directory of XML as a source of its own.
import { posix } from 'node:path';
import { type Base, basePath, readBases, shortHash, sourcesWithBases } from '../../manifest/bases.js';
import type { ProjectFile } from '../../manifest/project.js';

/** Its spec names people as the file does, so it holds whichever environment is exported next. */
export type ExportBase = Base & Required<Pick<Base, 'file' | 'spec'>>;

export const isExportSource = (name: string): boolean => /^dx-.*-[0-9a-f]{8}$/.test(name);

/** For example, dx-out-reports-sales-1a2b3c4d for the files in out/reports/Sales. */
function sourceOf(file: string): string {
  const directory = posix.dirname(file);
  const words = directory.toLowerCase().match(/[a-z0-9]+/g) ?? [];
  return `dx-${words.join('-').slice(0, 40)}-${shortHash(directory).slice(0, 8)}`;
}

/** `file` and the result are paths from the project's folder. */
export const exportBasePath = (file: string, address: string): string => basePath(sourceOf(file), address);

/** By `exportBasePath`. */
export function readExportBases({ dir }: ProjectFile): Map<string, ExportBase> {
  const bases = sourcesWithBases(dir)
    .filter(isExportSource)
    .flatMap((source) => [...readBases(dir, source).values()]);
  return new Map(
    bases.flatMap(({ address, file, spec }) =>
      file && spec ? [[exportBasePath(file, address), { address, file, spec }] as const] : [],
    ),
  );
}
