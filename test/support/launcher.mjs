// Runs programs for light-git.ts, and ends when its parent does.
import { execFile } from 'node:child_process';

process.on('message', ({ id, program, args, options, input }) => {
  const child = execFile(program, args, options, (failure, output) => process.send({ id, failed: !!failure, output }));
  child.stdin.on('error', () => {}).end(input);
});
