import { keyOf, kindNameOf } from '../../core/address.js';
import { caution, type Diagnostic } from '../../core/diagnostics.js';
import type { Entry } from '../../core/ledger.js';
import { kindNamed } from '../../kinds/index.js';
import type { Session } from '../session.js';
import { among, type Intent } from './intent.js';
import type { Listing } from './listing.js';

const isPersonal = (address: string): boolean => kindNamed(kindNameOf(address))?.personal === true;

/** Another user's personal resource can be neither seen nor changed, so it is passed over. */
export function splitByOwner(
  { org }: Session,
  { file }: Listing,
  intent: Intent,
): { isOthers(address: string): boolean; entries: Entry[]; diagnostics: Diagnostic[] } {
  const { entries } = file.ledger;
  const me = org.user.username;
  const diagnostics: Diagnostic[] = [];
  const warn = (address: string, message: string): void => {
    if (intent.inScope?.(address) ?? true) diagnostics.push(caution('other-owner', message, address));
  };
  const owners = new Map(
    [...entries.values()].flatMap(({ address, owner }) =>
      owner && !intent.isLeftAlone(address) ? [[keyOf(address), { address, owner }]] : [],
    ),
  );
  for (const { address, action, deployer } of file.ledger.pending) {
    if (action === 'create' && isPersonal(address)) owners.set(keyOf(address), { address, owner: deployer.username });
  }
  const handedOver = new Set<string>();
  for (const { address, owner: declared, renamedFrom = [] } of intent.resources.filter((resource) =>
    isPersonal(resource.address),
  )) {
    const held = [address, ...renamedFrom.map((name) => `${kindNameOf(address)}/${name}`)].flatMap(
      (name) => owners.get(keyOf(name)) ?? [],
    )[0];
    if (declared === me && held && held.owner !== me) {
      handedOver.add(keyOf(held.address));
      owners.delete(keyOf(held.address));
      warn(
        address,
        `${address} passes from ${held.owner} to ${me}. Only ${held.owner} can remove the subscription they had, in Salesforce.`,
      );
    }
    const owner = declared ?? held?.owner;
    if (owner) owners.set(keyOf(address), { address, owner });
  }
  const others = [...owners.values()].filter(({ owner }) => owner !== me);
  for (const { address, owner } of others)
    warn(address, `${address} belongs to ${owner}, so it is skipped. Only that user's apply manages it.`);
  return {
    isOthers: among(others),
    entries: [...entries.values()].filter(({ address }) => !handedOver.has(keyOf(address))),
    diagnostics,
  };
}
