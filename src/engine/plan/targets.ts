// From what was typed after --target to addresses.
import { addressOf, declarerOf, type KindName, keyOf, kindNameOf } from '../../core/address.js';
import { SfplanError } from '../../core/diagnostics.js';
import { asText } from '../../core/json.js';
import { unique } from '../../core/lists.js';
import { fitsPattern } from '../../core/pattern.js';
import type { Spec } from '../../core/plan.js';
import { inWords, sameName } from '../../core/words.js';
import { kindNamed, kindOf } from '../../kinds/index.js';
import { didYouMean } from '../../text/suggest.js';

/** Each is an address, a label (with or without its kind before it) or a pattern. Of two resources at one address, the later counts. */
export function resolveTargets(typed: string[], resources: { address: string; spec?: Spec }[]): string[] {
  const byKey = new Map(
    resources.map(({ address, spec }) => [keyOf(address), { address, label: asText(spec?.label) }]),
  );
  const known = [...byKey.values()];

  function resolve(target: string): string[] {
    if (byKey.has(keyOf(declarerOf(target))) && !target.includes('*')) return [target];
    const labelled = known
      .filter(
        ({ address, label }) =>
          label && [label, addressOf(kindNameOf(address) as KindName, label)].some((text) => sameName(text, target)),
      )
      .map(({ address }) => address);
    if (labelled.length === 1) return labelled;
    if (labelled.length > 1) {
      const message = `Several resources are labelled "${target}". Name one of them: ${inWords(labelled.sort(), 'or', 100)}.`;
      throw new SfplanError('ambiguous', message);
    }
    if (target.includes('*')) {
      const fitting = [...byKey].filter(([key]) => fitsPattern(target, key));
      if (fitting.length > 0) return fitting.map(([, { address }]) => address);
      throw new SfplanError('unknown-address', `No address fits the pattern ${target}.`);
    }
    const hint = didYouMean(
      target,
      known.flatMap(({ label }) => label ?? []),
    );
    if (hint && !kindNamed(kindNameOf(declarerOf(target))))
      throw new SfplanError('invalid-address', `${target} is not an address or a label.${hint}`);
    // Whether an address exists is for the plan to say.
    kindOf(declarerOf(target));
    return [target];
  }

  return unique(typed.flatMap(resolve));
}
