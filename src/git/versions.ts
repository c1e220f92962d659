// The files that recent commits wrote.
import { contentsOf, gitLines } from './run.js';

/** `writtenAt` is the author's date in seconds, which a rebase keeps. */
export type Version = { writtenAt: number; bytes: Buffer };

/** A file in `git log --raw`, as in `:100644 100644 OLD NEW M\tanalytics/sales.yaml`. Git quotes an unusual path. */
const YAML_FILE = /^:\d+ \d+ \w+ (\w+) [AM]\t.*\.ya?ml"?$/i;

/** Each version of a YAML file below `paths` that HEAD's history has gained since that second. It asks git twice. */
export async function yamlVersionsSince(dir: string, paths: string[], seconds: number): Promise<Version[]> {
  const flags = ['--full-history', '--root', '--raw', '--no-abbrev', '--no-renames', '--no-show-signature'];
  const log = await gitLines(dir, ['log', ...flags, '--format=%at', `--max-age=${seconds}`, 'HEAD', '--', ...paths]);
  let writtenAt = 0;
  const written = (log ?? []).flatMap((line) => {
    if (/^\d+$/.test(line)) writtenAt = Number(line);
    const blob = YAML_FILE.exec(line)?.[1];
    return blob ? { blob, writtenAt } : [];
  });
  const contents = await contentsOf(
    dir,
    written.map(({ blob }) => blob),
  );
  return written.flatMap(({ writtenAt }, i) => (contents[i] ? { writtenAt, bytes: contents[i] } : []));
}
