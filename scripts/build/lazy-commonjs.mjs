// Node starts CommonJS sooner than ES modules, and esbuild splits only the latter, so the bin's files are converted.
import { transform } from 'esbuild';

// Stands in for a module until one of its exports is used. `load` then puts the module itself in the variable.
const ON_FIRST_USE = 'const onFirstUse=(load)=>new Proxy({},{get:(_,name)=>load()[name]});';

// Exports are getters, which slow every call between files. None of them changes once its file has run.
const PLAIN_EXPORTS = 'module.exports={...module.exports};\n';

// esbuild's form of `import { a } from 'b'`, and commander's of a module that only other programs' subcommands need.
const IMPORT = /\b(import_\w+)=(require\("[^"]+"\))|\b(childProcess)=(\(0,\w+\.__require\)\("node:child_process"\))/g;

/** One file of a split bundle, with each import read only when it is used. No module of ours runs for its side effects. */
export async function lazyCommonJs(text, options) {
  const { code } = await transform(text, {
    ...options,
    platform: 'neutral',
    format: 'cjs',
    supported: { 'dynamic-import': false },
  });
  return `'use strict';${ON_FIRST_USE}${code.replace(IMPORT, '$1$3=onFirstUse(()=>$1$3=$2$4)')}${PLAIN_EXPORTS}`;
}
