import { execFile } from 'node:child_process';

const LONGEST_OUTPUT = 2 ** 28;
const PATIENCE_MS = 60_000;

/** What git printed. Undefined if it failed, or is not installed. */
export function git(dir: string, args: string[], input = ''): Promise<Buffer | undefined> {
  const options = { cwd: dir, encoding: 'buffer', timeout: PATIENCE_MS, maxBuffer: LONGEST_OUTPUT } as const;
  return new Promise((resolve) => {
    const child = execFile('git', ['--no-optional-locks', '--literal-pathspecs', ...args], options, (failure, output) =>
      resolve(failure ? undefined : output),
    );
    // A git that has failed reads no input.
    child.stdin?.on('error', () => {}).end(input);
  });
}

export const gitLines = async (dir: string, args: string[]): Promise<string[] | undefined> =>
  (await git(dir, args))?.toString().split('\n').filter(Boolean);

/** The content of each of git's objects, in one call. Undefined for one that the repository lacks. */
export async function contentsOf(dir: string, names: string[]): Promise<(Buffer | undefined)[]> {
  const input = names.map((name) => `${name}\n`).join('');
  let rest = (names.length > 0 && (await git(dir, ['cat-file', '--batch'], input))) || Buffer.alloc(0);
  return names.map(() => {
    const start = rest.indexOf('\n') + 1;
    const size = Number(/^[0-9a-f]+ \w+ (\d+)\n$/.exec(rest.subarray(0, start).toString())?.[1]);
    const content = Number.isNaN(size) ? undefined : rest.subarray(start, start + size);
    rest = rest.subarray(content ? start + size + 1 : start);
    return content;
  });
}

/** The content of each path at a commit. Undefined for a file that the commit lacks. */
export const filesAt = (dir: string, commit: string, paths: string[]): Promise<(Buffer | undefined)[]> =>
  contentsOf(
    dir,
    paths.map((path) => `${commit}:./${path}`),
  );
