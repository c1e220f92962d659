// Once `renamedFrom` is removed, nothing ties a manifest to the source's old name, and an import would make a twin.
import { keyOf, nameOf } from '../../core/address.js';
import { align } from '../../core/align.js';
import { type Diagnostic, throwOnErrors } from '../../core/diagnostics.js';
import { inWords } from '../../core/words.js';
import { basePath } from '../../manifest/bases.js';
import type { ProjectFile } from '../../manifest/project.js';
import { rolledBackElsewhere } from '../merge/absent.js';
import type { Outcome } from '../merge/merge-all.js';
import type { Incoming, Source } from '../merge/source.js';
import type { Matched } from '../plan/match.js';

/** Refuses a new manifest for a resource that had one, while a manifest that the source has never held is much like it. */
export function refuseTwins(
  project: ProjectFile,
  source: Source,
  { instances }: Matched,
  items: Incoming[],
  { declared }: Outcome,
): void {
  const strangers = [...instances.values()].filter(
    ({ address, row, entry }) => !row && !entry && !source.bases.has(keyOf(address)),
  );
  const problems = items.flatMap(({ address, kind, resource, lastApply }): Diagnostic[] => {
    const [spec, stored] = [declared.get(keyOf(address)), source.bases.get(keyOf(address))?.spec];
    if (resource || !spec || kind.personal || !(stored || lastApply)) return [];
    const alike = strangers.flatMap((one) => {
      const other = one.kind === kind && one.resource?.spec;
      const isAlike = other && !kind.cannotChange?.(spec, other) && align([spec], [other], kind.shape)[0] === 0;
      return isAlike ? one.address : [];
    });
    if (alike.length === 0 || rolledBackElsewhere(project, source.name).has(keyOf(address))) return [];
    const steps = [
      ...(stored ? [`delete ${basePath(source.name, address)}`] : []),
      ...(lastApply ? [`run \`sfplan forget ${address} --env ${source.name}\``] : []),
    ];
    const message = `${address} had a manifest, which may have been renamed ${inWords(alike, 'or')}. If so, add renamedFrom: ${nameOf(address)} there, until an import from ${source.name} has followed it. If not, ${inWords(steps)}. No file was written.`;
    return [{ severity: 'error', code: 'maybe-renamed', address, message }];
  });
  throwOnErrors(problems);
}
