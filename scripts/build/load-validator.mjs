// The bundles hold this in place of src/manifest/validators.ts.
import { createRequire } from 'node:module';

const fromDist = createRequire(__filename);

export const validatorFor = (name) => fromDist(`../validators/${name}.cjs`);
