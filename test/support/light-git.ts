// Node 20 starts a program by copying its own memory, and a test worker has much. So the product's git is started by
// a small process instead. It is started directly in the tests of the built command, and in `npm run test:deep`.
import childProcess from 'node:child_process';
import { syncBuiltinESMExports } from 'node:module';
import { Writable } from 'node:stream';
import { fileURLToPath } from 'node:url';

function startGitThroughLauncher() {
  const { execFile, fork } = childProcess;
  const launcher = fork(fileURLToPath(new URL('launcher.mjs', import.meta.url)), {
    execArgv: [],
    serialization: 'advanced',
    stdio: 'ignore',
  });
  const callbacks = [];
  launcher.on('message', ({ id, failed, output }) => callbacks[id](failed ? new Error('git failed') : null, output));

  childProcess.execFile = (program, args, options, callback) => {
    if (program !== 'git') return execFile(program, args, options, callback);
    const input = [];
    const stdin = new Writable({ write: (chunk, _, next) => next(void input.push(chunk)) });
    const call = { id: callbacks.push(callback) - 1, program, args, options: { env: { ...process.env }, ...options } };
    stdin.on('finish', () => launcher.send({ ...call, input: Buffer.concat(input) }));
    return { stdin };
  };
  syncBuiltinESMExports();
  return launcher;
}

// A setup file is loaded anew for each test file.
if (!process.env.SFPLAN_DEEP) globalThis.launcher ??= startGitThroughLauncher();
