#!/usr/bin/env node
// Runs the bundle of bin.ts with the bytecode that the build saved, since compiling it is much of a short command's time.
// Another version of Node passes over that bytecode, and compiles as usual.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

const filename = join(__dirname, 'cli.cjs');
const bytecode = join(__dirname, 'cli.bytecode');

export const script = new Script(`(function (require, __filename) {${readFileSync(filename, 'utf8')}\n})`, {
  filename,
  cachedData: existsSync(bytecode) ? readFileSync(bytecode) : undefined,
});
script.runInThisContext()(require, filename);
