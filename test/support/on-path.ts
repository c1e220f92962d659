// `sfplan` for shell scripts. Starting Node for each of a pipeline's commands would take most of its test's time.
import { once } from 'node:events';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { BIN, scratch } from './world.js';

/** Puts the built command in `dir`. */
export const builtCommand = async (dir) => symlinkSync(BIN, join(dir, 'sfplan'));

/** Puts a script in `dir` that has this process run the command, with the caller's folder, variables and streams. */
export async function relayedCommand(dir, project) {
  const call = scratch();
  const listIn = (name) => readFileSync(join(call, name), 'utf8').split('\0').slice(0, -1);
  const server = createServer(async (socket) => {
    const [cwd, ...args] = listIn('args');
    const variables = Object.fromEntries(listIn('env').map((line) => line.split(/=(.*)/s)));
    const result = await project.run(args, { cwd, variables });
    for (const name of ['stdout', 'stderr']) writeFileSync(join(call, name), result[name]);
    socket.end(`${result.code}\n`);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const script = `#!/usr/bin/env bash
printf '%s\\0' "$PWD" "$@" > '${call}/args'
env -0 > '${call}/env'
read -r code < /dev/tcp/127.0.0.1/${server.address().port}
cat '${call}/stderr' >&2
cat '${call}/stdout'
exit "$code"
`;
  writeFileSync(join(dir, 'sfplan'), script, { mode: 0o755 });
}
