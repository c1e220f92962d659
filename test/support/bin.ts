import { spawn } from 'node:child_process';
import { BIN } from './world.js';

/** Starts the built command, with none of this process's variables but PATH. */
export function start(args, cwd, variables = {}, nodeArgs = []) {
  const child = spawn(process.execPath, [...nodeArgs, BIN, ...args.split(' ')], {
    cwd,
    env: { PATH: process.env.PATH, ...variables },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].on('data', (chunk) => {
      output[name] += chunk;
    });
  const done = new Promise((resolve) => child.on('close', (code, signal) => resolve({ code, signal, ...output })));
  return { child, output, done };
}

export const sfplan = (...args) => start(...args).done;
