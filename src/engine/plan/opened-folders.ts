// A folder is opened after the plan's changes to what it holds. This is about the changes that the plan leaves out.
import { addressOf, declarerOf, isShare, keyOf } from '../../core/address.js';
import { caution, type Diagnostic } from '../../core/diagnostics.js';
import { equal } from '../../core/json.js';
import type { Change, Resource } from '../../core/plan.js';
import { narrows } from '../../core/shares.js';
import { inWords } from '../../core/words.js';
import { KINDS, kindOf } from '../../kinds/index.js';
import type { Comparison } from './compare.js';
import { among, type Intent } from './intent.js';
import { linksOf } from './links.js';

/** `spared` are the deletes in scope that are not made. */
export function checkOpenedFolders(
  comparison: Comparison,
  intent: Intent,
  changes: Change[],
  spared: string[],
): Diagnostic[] {
  const grants = changes.filter((change) => isShare(change.address) && !narrows(change));
  if (grants.length === 0) return [];
  const { directory } = comparison.orgIndex;
  const { entries } = comparison.file.ledger;
  const { root } = linksOf(comparison);
  const isOpened = among(grants.map(({ address }) => declarerOf(address)));
  const isExposed = (address: string): boolean => !isShare(address) && isOpened(root(address, undefined) ?? '');
  const isLeftOut = ({ address }: { address: string }): boolean =>
    intent.inScope?.(address) === false && !intent.isLeftAlone(address) && isExposed(address);
  const addressesOf = (items: { address: string }[]): string[] => items.map(({ address }) => address).sort();

  const isDeclared = among(addressesOf(intent.resources));
  const undeclared = addressesOf(
    [...entries.values()]
      .filter(
        ({ address, id, state }) => !isDeclared(address) && state !== 'deleting' && directory.addressOf(id) === address,
      )
      .filter(isLeftOut),
  );
  const declared = intent.resources.filter(isLeftOut);
  const moves = ({ address, spec }: Resource): boolean => !isOpened(root(address, spec) ?? '');
  const differs = ({ address, spec }: Resource): boolean =>
    !equal(entries.get(keyOf(address))?.declared, kindOf(address).mapRefs(spec, directory.spell));

  const leaving = [...undeclared, ...spared.filter(isExposed), ...addressesOf(declared.filter(moves))];
  const changing = addressesOf(declared.filter((resource) => !moves(resource) && differs(resource)));
  const unmanaged = KINDS.filter(({ name, folderKind }) => folderKind && folderKind !== name)
    .flatMap(({ name }) =>
      directory.rows(name).flatMap((row) => (directory.addressOf(row.id) ? [] : addressOf(name, row.name))),
    )
    .filter(isExposed)
    .sort();
  const note = (code: string, held: string[], words: string): Diagnostic[] =>
    held.length > 0 ? [caution(code, `This gives access to a folder that holds ${inWords(held)}, ${words}`)] : [];
  return [
    ...note(
      'opens-early',
      leaving,
      'which no manifest puts there. Nothing was opened. First move it or delete it, in this apply or an earlier one. If it is to stay and be seen, run `sfplan forget` on it.',
    ).map((found): Diagnostic => ({ ...found, severity: 'error' })),
    ...note('opens-early', changing, 'which a whole apply may first change.'),
    ...note('opens-unmanaged', unmanaged, 'which this project does not manage.'),
  ];
}
