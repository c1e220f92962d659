// The org's own word on what the Metadata API is to write: for `plan --validate`, and where preflight is in doubt.

import { isFolder, isShare, keyOf } from '../../core/address.js';
import { caution, type Diagnostic, error, isError } from '../../core/diagnostics.js';
import type { Change, Plan } from '../../core/plan.js';
import { inWords } from '../../core/words.js';
import { usedBy } from '../../kinds/index.js';
import type { Instance, Noted } from '../../kinds/kind.js';
import { diagnose, locateValue, type Origin } from '../../manifest/locate.js';
import type { JobControl, Proposal, Verdict } from '../../transport/transport.js';
import type { Session } from '../session.js';
import { among } from './intent.js';
import { transportOf } from './live.js';
import { sealed } from './make-plan.js';
import type { Matched } from './match.js';

/** The org's line numbers are those of our XML, so the refusal is placed at a value that it names. */
function refusal(address: string, problem: string, origin: Origin | undefined): Diagnostic {
  const words = new Set(
    problem.split(/[\s:,'"]+/).flatMap((word) => [word, word.replace(/\.$/, ''), word.replace(/.*\//, '')]),
  );
  const isNamed = (text: string): boolean => text.length > 2 && words.has(text) && !/^[A-Z]?[a-z]+$/.test(text);
  const found = diagnose(origin, error('org-refused', [], `Salesforce would refuse ${address}: ${problem}`), address);
  return { ...found, ...(origin && locateValue(origin, isNamed)) };
}

/** The org's verdict on each change that is to be deployed, from a deploy that saves nothing. */
async function askOrg(
  { orgIndex, instances }: Matched,
  changes: Change[],
  progress: JobControl['progress'],
): Promise<{ proposals: Proposal[]; verdicts: Verdict[] }> {
  const transport = orgIndex.transports.metadata;
  const proposals = changes.flatMap(({ address, action, before, after }): Proposal[] => {
    const instance = instances.get(keyOf(address)) as Instance;
    if (isShare(address) || !after) return [];
    // A report type loses its old columns only once its reports have let go of them.
    const spec = (before && instance.kind.interim?.(before, after)) ?? after;
    // New folders go along, so that what is to be in them can be checked.
    const isChecked =
      transportOf(orgIndex, instance) === transport || (isFolder(instance.kind.name) && action === 'create');
    return isChecked ? [{ kind: instance.kind, address, spec }] : [];
  });
  if (proposals.every(({ kind }) => isFolder(kind.name))) return { proposals: [], verdicts: [] };
  const jobs: JobControl = {
    recorder: () => async () => {},
    ended: () => {},
    stopReason: async () => undefined,
    progress,
  };
  return { proposals, verdicts: (await transport.check?.(proposals, jobs)) ?? [] };
}

const FROM_RESTS_LISTS = ['unknown-column', 'unknown-report-type', 'invalid-operator'];

/**
 * Preflight goes by REST's lists, and a deploy may take more than they show, such as a hidden report type. So before
 * those lists stop a resource that is to be deployed, the org is asked. What it would take is no error.
 */
export async function unlessOrgTakes(matched: Matched, changes: Change[], noted: Noted[]): Promise<Noted[]> {
  const { orgIndex, instances } = matched;
  const isDoubt = (finding: Noted): boolean =>
    isError(finding) &&
    FROM_RESTS_LISTS.includes(finding.code) &&
    transportOf(orgIndex, instances.get(keyOf(finding.address ?? '')) as Instance).check !== undefined;
  if (!noted.some(isDoubt)) return noted;
  const { proposals, verdicts } = await askOrg(matched, changes, () => {});
  const isTaken = among(proposals.filter((_, i) => !verdicts[i]?.refused && !verdicts[i]?.needs));
  return noted.filter((finding) => !(isDoubt(finding) && isTaken(finding.address ?? '')));
}

export async function validated(
  { emit }: Session,
  planned: Matched & { plan: Plan },
  origins?: Map<string, Origin>,
): Promise<Plan> {
  const { plan } = planned;
  if (plan.diagnostics.some(isError)) return plan;
  const say = (message: string): void => emit({ type: 'notice', message });
  const awaits = among(plan.awaitedFields?.flatMap(({ addresses }) => addresses) ?? []);
  const isHeld = ({ address, after }: Change): boolean =>
    !isShare(address) && [address, ...usedBy(address, after)].some(awaits);
  const { proposals, verdicts } = await askOrg(
    planned,
    plan.changes.filter((change) => !isHeld(change)),
    say,
  );
  if (proposals.length === 0 && !plan.awaitedFields)
    say('Nothing in this plan is deployed by the Metadata API, so there is nothing for the org to validate.');
  const refusals = proposals.flatMap(({ address }, i) => {
    const { refused } = verdicts[i] ?? {};
    return refused ? [refusal(address, refused, origins?.get(keyOf(address)))] : [];
  });
  const held = plan.changes.filter(isHeld).map(({ address }) => `${address} (a field)`);
  const unchecked = proposals
    .flatMap(({ address }, i) => (verdicts[i]?.needs ? [`${address} (${verdicts[i].needs})`] : []))
    .concat(held);
  if (proposals.length > 0 && refusals.length === 0)
    say('The org refused nothing that it was asked about, in a check that saved nothing.');
  const message = `The org could not be asked about these, since each needs something that is not there yet: ${inWords(unchecked)}.`;
  const notes = unchecked.length > 0 ? [caution('not-validated', message)] : [];
  return sealed({ ...plan, diagnostics: [...refusals, ...plan.diagnostics, ...notes] });
}
