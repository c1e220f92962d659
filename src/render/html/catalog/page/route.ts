// A view's address after `#`: report/Open_Pipeline, field/Account.Name, search/open%20deals, cleanup/unused?all.
import type { Markup } from '../../markup.js';

/** `address` is `kind/name`. With `showsAll`, long lists are not cut short. */
export type Route = { address: string; kind: string; name: string; showsAll: boolean };

/** `under` is the address to mark in the navigation, and `said` is for a screen reader. */
export type View = { title: string; body: Markup; under: string; said?: string };

export type App = { title: string; navigation: Markup; viewAt(route: Route): View; prepareSearch(): void };

const ALL = '?all';

export function hrefOf(address: string, showsAll = false): string {
  // Half of a surrogate pair cannot be encoded.
  const encoded = encodeURIComponent(address.replace(/\p{Surrogate}/gu, '\uFFFD'));
  return `#${encoded.replace(/%(2F|24|3A|40)/g, decodeURIComponent)}${showsAll ? ALL : ''}`;
}

/** An address that was cut short in a message is taken as it is. */
function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

export function routeOf(hash: string): Route {
  const showsAll = hash.endsWith(ALL);
  const address = decoded(hash.slice(1, showsAll ? -ALL.length : undefined));
  const [kind = '', ...rest] = address.split('/');
  return { address, kind, name: rest.join('/'), showsAll };
}
