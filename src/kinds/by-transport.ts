// A spec is in the spelling of the API that carries it, so a kind with two transports has two sets of rules.
import type { Spec } from '../core/plan.js';
import type { Kind } from './kind.js';
import { viaMetadata } from './metadata.js';

export type SpecRules<S extends Spec> = Required<Pick<Kind<S>, 'normalize' | 'complete' | 'preflight'>>;

/** The Metadata API's rules are loaded when a spec first needs them. */
export function byTransport<S extends Spec>(rest: SpecRules<S>, metadata: () => Promise<SpecRules<S>>): SpecRules<S> {
  let loading: Promise<SpecRules<S>> | undefined;
  function rulesFor(spec: S): Promise<SpecRules<S>> | SpecRules<S> {
    if (!viaMetadata(spec)) return rest;
    loading ??= metadata();
    return loading;
  }
  return {
    normalize: async (live, like, ...rest) =>
      viaMetadata(live) === viaMetadata(like) ? (await rulesFor(live)).normalize(live, like, ...rest) : live,
    async complete(declared, context) {
      const alike = (spec: S | undefined): S | undefined =>
        spec && viaMetadata(spec) === viaMetadata(declared) ? spec : undefined;
      return (await rulesFor(declared)).complete(declared, {
        ...context,
        live: alike(context.live),
        previous: alike(context.previous),
      });
    },
    preflight: async (spec, surroundings) => (await rulesFor(spec)).preflight(spec, surroundings),
  };
}
