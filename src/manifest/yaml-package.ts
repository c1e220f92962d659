import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

/** The yaml package, loaded when a position is first wanted. Files with no mistake need none, and it is a fifth of `validate`. */
export const yamlPackage = (): typeof import('yaml') => require('yaml');
