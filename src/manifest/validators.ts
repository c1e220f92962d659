// Compiling schemas takes longer than most commands do, so the build swaps this module for ajv's precompiled form.

import { Ajv, type ValidateFunction } from 'ajv';
import plan from '../../schemas/plan.schema.json' with { type: 'json' };
import options from './ajv-options.json' with { type: 'json' };
import { SCHEMAS } from './schemas.js';

const ajv = new Ajv(options);
for (const [name, schema] of Object.entries({ ...SCHEMAS, plan })) ajv.addSchema(schema, `${name}.schema.json`);

export const validatorFor = (name: string): ValidateFunction =>
  ajv.getSchema(`${name}.schema.json`) as ValidateFunction;
