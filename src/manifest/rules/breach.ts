import type { JsonObject } from '../../core/json.js';
import type { Path } from '../../core/path.js';
import type { Kind } from '../../kinds/kind.js';
import type { Rule } from '../project.js';

export type Breach = { path: Path; problem: string };

/** One demand of a rule. */
export type Test = { rule: Rule; kinds: Kind[]; breaches(manifest: JsonObject): Breach[] };
