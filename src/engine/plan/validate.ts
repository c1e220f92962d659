// `plan --validate`: the org's own word on what the Metadata API is to write.
import { isFolder, isShare, keyOf } from '../../core/address.js';
import { caution, type Diagnostic, error, isError } from '../../core/diagnostics.js';
import type { Plan } from '../../core/plan.js';
import { inWords } from '../../core/words.js';
import type { Instance } from '../../kinds/kind.js';
import { diagnose, locateValue, type Origin } from '../../manifest/locate.js';
import type { JobControl, Proposal } from '../../transport/transport.js';
import type { Planned } from '../plan.js';
import type { Session } from '../session.js';
import { transportOf } from './live.js';
import { sealed } from './make-plan.js';

/** The org's line numbers are those of our XML, so the refusal is placed at a value that it names. */
function refusal(address: string, problem: string, origin: Origin | undefined): Diagnostic {
  const words = new Set(
    problem.split(/[\s:,'"]+/).flatMap((word) => [word, word.replace(/\.$/, ''), word.replace(/.*\//, '')]),
  );
  const isNamed = (text: string): boolean => text.length > 2 && words.has(text) && !/^[A-Z]?[a-z]+$/.test(text);
  const found = diagnose(origin, error('org-refused', [], `Salesforce would refuse ${address}: ${problem}`), address);
  return { ...found, ...(origin && locateValue(origin, isNamed)) };
}

export async function validated(
  { emit }: Session,
  { plan, orgIndex, instances }: Planned,
  origins?: Map<string, Origin>,
): Promise<Plan> {
  if (plan.diagnostics.some(isError)) return plan;
  const transport = orgIndex.transports.metadata;
  const proposals = plan.changes.flatMap(({ address, action, after: spec }): Proposal[] => {
    const instance = instances.get(keyOf(address)) as Instance;
    if (isShare(address) || !spec) return [];
    // New folders go along, so that what is to be in them can be checked.
    const isChecked =
      transportOf(orgIndex, instance) === transport || (isFolder(instance.kind.name) && action === 'create');
    return isChecked ? [{ kind: instance.kind, address, spec }] : [];
  });
  const jobs: JobControl = {
    started: async () => {},
    ended: () => {},
    stopReason: async () => undefined,
    progress: (message) => emit({ type: 'notice', message }),
  };
  const hasWork = proposals.some(({ kind }) => !isFolder(kind.name));
  if (!hasWork)
    jobs.progress('Nothing in this plan is deployed by the Metadata API, so there is nothing for the org to validate.');
  const verdicts = hasWork ? ((await transport.check?.(proposals, jobs)) ?? []) : [];
  const refusals = proposals.flatMap(({ address }, i) => {
    const { refused } = verdicts[i] ?? {};
    return refused ? [refusal(address, refused, origins?.get(keyOf(address)))] : [];
  });
  const unchecked = proposals.flatMap(({ address }, i) =>
    verdicts[i]?.needs ? [`${address} (${verdicts[i].needs})`] : [],
  );
  if (hasWork && refusals.length === 0)
    jobs.progress('The org refused nothing that it was asked about, in a check that saved nothing.');
  const message = `The org could not be asked about these, since each needs something that is not there yet: ${inWords(unchecked)}.`;
  const notes = unchecked.length > 0 ? [caution('not-validated', message)] : [];
  return sealed({ ...plan, diagnostics: [...refusals, ...plan.diagnostics, ...notes] });
}
