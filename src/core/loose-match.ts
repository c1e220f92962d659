// When a rule that only guesses at an org's spelling may be used.
import { isObject, type Json, sortKeys } from './json.js';
import type { LooseMatch } from './kind.js';

export const ALWAYS: LooseMatch = () => true;
/** For a resource that sfplan has never written: no value in it is what an apply left. */
export const FIRST_SIGHT: LooseMatch = (_, declared) => declared !== undefined;

const textOf = (value: Json): string => JSON.stringify(sortKeys(value));

function* valuesIn(value: Json | undefined): Generator<string> {
  if (value === undefined) return;
  yield textOf(value);
  if (Array.isArray(value) || isObject(value)) for (const item of Object.values(value)) yield* valuesIn(item);
}

/**
 * Two values that are both as the last apply left them, or both new, may be one value.
 * Where only one is new, somebody changed it, and a near miss is their intent.
 */
export function unlessOneChanged(saved: Json, declared: Json): LooseMatch {
  let known: { saved: Set<string>; declared: Set<string> } | undefined;
  return (held, wanted) => {
    known ??= { saved: new Set(valuesIn(saved)), declared: new Set(valuesIn(declared)) };
    const wasHeld = known.saved.has(textOf(held)) || known.declared.has(textOf(held));
    return wasHeld === (wanted === undefined || known.declared.has(textOf(wanted)));
  };
}
