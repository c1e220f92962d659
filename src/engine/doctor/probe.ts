// Settles, in one org, what the evidence about Salesforce leaves open. Findings are named as the simulator's switches are.

import { SfplanError } from '../../core/diagnostics.js';
import { orgType } from '../../salesforce/caller.js';
import { type Approval, requireApproval, type Session } from '../session.js';
import { DASHBOARD_EXPERIMENTS } from './dashboards.js';
import { DOCUMENT_EXPERIMENTS } from './documents.js';
import { FOLDER_EXPERIMENTS } from './folders.js';
import { type Experiment, type Lab, type Leftover, openLab, safeReason } from './lab.js';
import { LOCALE_EXPERIMENTS } from './locales.js';
import { DEPLOYED_DASHBOARD_EXPERIMENTS } from './metadata/dashboards.js';
import { requireMetadataApi } from './metadata/jobs.js';
import { DEPLOYED_REPORT_EXPERIMENTS } from './metadata/reports.js';
import { TYPE_EXPERIMENTS } from './metadata/types.js';
import { NOTIFICATION_EXPERIMENTS } from './notifications.js';
import { REPORT_EXPERIMENTS } from './reports.js';

/** It has a value, or the reason why not. Neither holds anything that identifies the org or a person. */
export type ProbeFinding = { name: string; value?: string | boolean; reason?: string };

export type Probed = {
  /** It ran to the end, and left nothing behind. */
  ok: boolean;
  orgType: 'sandbox' | 'developer';
  apiVersion: string;
  interrupted: boolean;
  findings: ProbeFinding[];
  left: Leftover[];
};

const METADATA_EXPERIMENTS = { ...TYPE_EXPERIMENTS, ...DEPLOYED_REPORT_EXPERIMENTS, ...DEPLOYED_DASHBOARD_EXPERIMENTS };

const EXPERIMENTS = {
  ...METADATA_EXPERIMENTS,
  ...REPORT_EXPERIMENTS,
  ...LOCALE_EXPERIMENTS,
  ...DASHBOARD_EXPERIMENTS,
  ...FOLDER_EXPERIMENTS,
  ...NOTIFICATION_EXPERIMENTS,
  ...DOCUMENT_EXPERIMENTS,
};

const NEVER_TRIED: ProbeFinding[] = [
  { name: 'notificationRecipientTypes', reason: 'Trying it would address an email to other people.' },
  { name: 'hiddenFolderReaders', reason: 'It takes a second user to look.' },
  { name: 'refreshTokenRotation', reason: 'Trying it could void the refresh token that signs you in.' },
  { name: 'foreignKeySpelling', reason: 'It takes a custom field, and the probe makes none.' },
  { name: 'pollsCountAsCalls', reason: "The org's count of calls lags, and other users move it too." },
];

async function find(lab: Lab, name: string, experiment: Experiment): Promise<ProbeFinding> {
  try {
    if (name in METADATA_EXPERIMENTS) await requireMetadataApi(lab);
    return { name, value: await experiment(lab) };
  } catch (thrown) {
    return { name, reason: safeReason(thrown) };
  }
}

/** `catchInterrupt` is called once there is something to clean up; its signal ends the experiments early. */
export async function probe(session: Session, approval: Approval, catchInterrupt: () => AbortSignal): Promise<Probed> {
  const { org, environment, emit } = session;
  const type = await orgType(org);
  if (type !== 'sandbox' && type !== 'developer') {
    const what = type ? 'is a production org' : 'does not say whether it is a production org';
    const message = `${environment.name} ${what}. The probe runs only in a sandbox, scratch or Developer org. Nothing was written.`;
    throw new SfplanError('production-org', message);
  }
  const question = `Create throwaway report types, reports, dashboards, folders, subscriptions and documents in ${environment.name}, and delete them again?`;
  await requireApproval(session, approval, question);

  const signal = catchInterrupt();
  const lab = openLab(org);
  const findings: ProbeFinding[] = [];
  emit({ type: 'notice', message: 'Probing. Its deploys may take several minutes. Ctrl-C stops it and cleans up.' });
  // One at a time: they share their items.
  for (const [name, experiment] of Object.entries(EXPERIMENTS))
    findings.push(signal.aborted ? { name, reason: 'The probe was interrupted.' } : await find(lab, name, experiment));
  const interrupted = signal.aborted;
  const left = await lab.cleanUp();
  return {
    ok: !interrupted && left.length === 0,
    orgType: type,
    apiVersion: org.apiVersion,
    interrupted,
    findings: [...findings, ...NEVER_TRIED],
    left,
  };
}
