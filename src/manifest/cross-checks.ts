// What is wrong between manifests rather than in one.

import { isFolder, keyOf, kindNameOf, nameOf } from '../core/address.js';
import { type Diagnostic, error } from '../core/diagnostics.js';
import { upFrom } from '../core/directory.js';
import { groupBy, memo } from '../core/lists.js';
import type { Path } from '../core/path.js';
import { KINDS, usedBy } from '../kinds/index.js';
import { firstOf } from './limits.js';
import { diagnose, locate } from './locate.js';
import { onlyFor } from './only.js';
import type { Reading } from './resource.js';

const problem = (reading: Reading, code: string, path: Path, message: string): Diagnostic =>
  diagnose(reading.origin, error(code, path, message), reading.address);

function where({ origin }: Reading): string {
  const { file, line } = locate(origin, ['name']);
  return `${file}:${line}${origin.instance ? `, for ${origin.instance.key}` : ''}`;
}

function* checkNames(named: Reading[], byKey: Map<string, Reading>): Generator<Diagnostic> {
  for (const [first, ...repeats] of groupBy(named, (reading) => keyOf(reading.address ?? '')).values()) {
    const place = first && repeats.length > 0 && where(first);
    for (const again of repeats) {
      const message = `${again.address} is already declared at ${place}. Letter case does not tell names apart; rename or remove one.`;
      yield problem(again, 'duplicate-name', ['name'], message);
    }
  }
  const places = new Map<Reading, string>();
  const claimed = new Map<string, Reading>();
  for (const reading of named) {
    for (const old of reading.renamedFrom ?? []) {
      const other = byKey.get(keyOf(old)) ?? claimed.get(keyOf(old));
      claimed.set(keyOf(old), reading);
      if (!other || other === reading) continue;
      const message = `${old} is also claimed by the manifest at ${memo(places, other, () => where(other))}. Apply the rename first, then remove renamedFrom before using the name again.`;
      yield problem(reading, 'duplicate-name', ['renamedFrom'], message);
    }
  }
}

function* checkCycles(named: Reading[], byKey: Map<string, Reading>): Generator<Diagnostic> {
  const parentOf = ({ parent }: Reading): Reading | undefined => byKey.get(keyOf(parent ?? ''));
  const seen = new Set<Reading>();
  for (const folder of named.filter(({ address }) => isFolder(kindNameOf(address ?? '')))) {
    const walk = upFrom(seen.has(folder) ? undefined : folder, (inner) =>
      [parentOf(inner)].find((parent) => parent && !seen.has(parent)),
    );
    for (const passed of walk) seen.add(passed);
    const start = walk.length > 0 ? parentOf(walk.at(-1) as Reading) : undefined;
    if (!start || !walk.includes(start)) continue;
    const names = [...walk.slice(walk.indexOf(start)), start].map(({ address }) => nameOf(address ?? '')).join(' > ');
    yield problem(
      start,
      'folder-cycle',
      ['parent'],
      `These folders form a cycle, each inside the next: ${names}. Remove a parent.`,
    );
  }
}

function* checkByKind(named: Reading[], byKey: Map<string, Reading>): Generator<Diagnostic> {
  const resources = groupBy(
    named.flatMap(({ resource }) => resource ?? []),
    ({ address }) => kindNameOf(address),
  );
  for (const kind of KINDS) {
    for (const finding of kind.checkTogether?.(resources.get(kind.name) ?? []) ?? [])
      yield diagnose(byKey.get(keyOf(finding.address ?? ''))?.origin, finding, finding.address);
  }
}

export function crossCheck(readings: Reading[]): Diagnostic[] {
  const named = readings.filter(({ address }) => address);
  const byKey = new Map(named.map((reading) => [keyOf(reading.address ?? ''), reading]));
  return [...firstOf(checkNames(named, byKey)), ...firstOf(checkCycles(named, byKey)), ...checkByKind(named, byKey)];
}

/** A dashboard cannot be in an environment that its report is kept out of. */
export function* checkNeeds(readings: Reading[], environment: string): Generator<Diagnostic> {
  const absent = new Map(readings.flatMap((one) => (one.absent ? [[keyOf(one.address ?? ''), one]] : [])));
  for (const { resource, origin } of absent.size > 0 ? readings : []) {
    for (const key of resource ? usedBy(resource.address, resource.spec) : []) {
      const { address, only = [] } = absent.get(key) ?? {};
      if (!address) continue;
      const message = `${resource?.address} is declared for ${environment}, and uses ${address}, which is ${onlyFor(only)}. Give this manifest only: [${only.join(', ')}] too, or add ${environment} to the other's list.`;
      yield diagnose(origin, error('needs-absent', ['name'], message), resource?.address);
    }
  }
}
