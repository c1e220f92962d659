// Salesforce gives a dashboard an API name of 30 random letters. Beside such an address goes its label.

import { keyOf, nameOf } from '../core/address.js';
import { asText } from '../core/json.js';
import type { Change, Resource } from '../core/plan.js';
import { sameName } from '../core/words.js';

/** Gives an address as it is shown. */
export type Titles = (address: string) => string;

export function titled(address: string, label: string | undefined): string {
  const name = nameOf(address);
  const saysNothing = /^[A-Za-z\d]{20,}$/.test(name) && !sameName(name, label?.replace(/[^A-Za-z\d]/g, ''));
  return label && saysNothing ? `${address} ("${label}")` : address;
}

export function titlesOf({ changes, resources = [] }: { changes: Change[]; resources?: Resource[] }): Titles {
  const specs = [...resources, ...changes.map(({ address, before, after }) => ({ address, spec: after ?? before }))];
  const labels = new Map(specs.map(({ address, spec }) => [keyOf(address), asText(spec?.label)]));
  return (address) => titled(address, labels.get(keyOf(address)));
}

/** A message about a resource, with its title in place of its address. */
export const withTitle = (titles: Titles, { address, message }: { address: string; message: string }): string =>
  message.replace(address, () => titles(address));
