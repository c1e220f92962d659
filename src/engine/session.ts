import { sameId } from '../core/address.js';
import { hasCode, orElse, SfplanError } from '../core/diagnostics.js';
import { applyAfterMerge } from '../core/guards.js';
import { type Host, isCi } from '../core/host.js';
import type { Plan } from '../core/plan.js';
import { type Checkout, checkoutAt } from '../git/checkout.js';
import { ciCheckout } from '../git/ci.js';
import { fileStore } from '../ledger/file-store.js';
import { orgStore } from '../ledger/org-store.js';
import type { Store } from '../ledger/store.js';
import type { Manifests } from '../manifest/load.js';
import { type Environment, PROJECT_FILE, type ProjectFile } from '../manifest/project.js';
import { type Credentials, credentialsFrom, variablePrefix } from '../salesforce/credentials.js';
import { type Org, openOrg } from '../salesforce/org.js';
import { isLoopback } from '../salesforce/wire.js';
import type { Emit } from './events.js';

/** A project, one of its environments, and the machine. */
export type Workspace = {
  project: ProjectFile;
  environment: Environment;
  host: Host;
  emit: Emit;
  /** Already loaded, in place of the files. */
  manifests?: Manifests;
  /** The other org's API version, in a promotion or a diff: a sandbox is often a release ahead. */
  newestApiVersion?: string;
};

/** A workspace that is signed in to its org. */
export type Session = Workspace & {
  org: Org;
  store: Store;
  /** As it stood when this was first called. Undefined outside a repository. */
  checkout(): Promise<Checkout | undefined>;
  close(): Promise<void>;
};

const checkoutOf = ({ project, host }: Workspace): Promise<Checkout | undefined> =>
  checkoutAt(project.dir, [PROJECT_FILE, ...project.manifests], host);

async function access(workspace: Workspace): Promise<{ credentials: Credentials; stop?: () => Promise<void> }> {
  const { environment, host } = workspace;
  const prefix = variablePrefix(environment.name);
  const credentials = credentialsFrom(host.variables, environment.name);
  if (credentials && environment.simulator && !('url' in credentials && isLoopback(credentials.url))) {
    const message = `${environment.name} is a simulator, but ${prefix} variables name a real org. Unset them, or remove simulator from the environment.`;
    throw new SfplanError('credentials', message);
  }
  if (credentials) return { credentials };
  if (environment.org) return { credentials: { flow: 'cli', org: environment.org } };
  if (environment.simulator) {
    const simulator = await (await import('./admin/simulate.js')).startProjectSimulator(workspace);
    return { credentials: { flow: 'token', url: simulator.url, token: simulator.token }, stop: simulator.close };
  }
  const message = `${environment.name} has no credentials. Set ${prefix}INSTANCE_URL and ${prefix}ACCESS_TOKEN (or another sign-in's variables), or give it org: with a Salesforce CLI alias.`;
  throw new SfplanError('credentials', message);
}

function storeFor({ project, environment }: Workspace, org: Org): Store {
  const inOrg = orgStore(org, project.name);
  if (environment.state !== 'file') return inOrg;
  const onDisk = fileStore(project.dir, org.id, project.name);
  // Other projects may keep their ledgers in the org. Not being allowed to look is why many choose a file.
  const orNone = orElse((thrown) => hasCode(thrown, 'ledger-access'), []);
  return {
    ...onDisk,
    neighbours: async () => [...(await onDisk.neighbours()), ...(await inOrg.neighbours().catch(orNone))],
  };
}

export async function openSession(workspace: Workspace, signal?: AbortSignal): Promise<Session> {
  const { environment, host } = workspace;
  const { credentials, stop } = await access(workspace);
  const org = await openOrg(host, {
    credentials,
    apiVersion: environment.apiVersion,
    newestApiVersion: workspace.newestApiVersion,
    timeoutSeconds: environment.timeout,
    signal,
  }).catch(async (thrown) => {
    await stop?.();
    throw thrown;
  });
  async function close(): Promise<void> {
    org.close();
    await stop?.();
  }
  if (environment.orgId && !sameId(environment.orgId, org.id)) {
    await close();
    throw new SfplanError(
      'wrong-org',
      `${environment.name} is pinned to org ${environment.orgId}, but its credentials lead to ${org.id}. Nothing was done.`,
    );
  }
  let checkout: Promise<Checkout | undefined> | undefined;
  return {
    ...workspace,
    org,
    store: storeFor(workspace, org),
    checkout: () => (checkout ??= checkoutOf(workspace)),
    close,
  };
}

export async function withSession<T>(workspace: Workspace, work: (session: Session) => Promise<T>): Promise<T> {
  const session = await openSession(workspace);
  try {
    return await work(session);
  } finally {
    await session.close();
  }
}

export const mayWrite = ({ environment, host }: Workspace): boolean => !environment.ciOnly || isCi(host);

/** Throws unless manifests may be applied from here. A saved plan must have been made on that branch too. */
export async function requireBranch(workspace: Workspace, saved?: Plan): Promise<void> {
  const { name, branch: wanted } = workspace.environment;
  if (!wanted) return;
  const here = (await checkoutOf(workspace))?.standing ?? ciCheckout(workspace.host);
  const isKnownHere = here.branch !== undefined || here.commit !== undefined;
  const [wrong] = [
    ...(saved?.checkout ? [{ subject: 'this plan was made', ...saved.checkout }] : []),
    ...(isKnownHere || !saved?.checkout ? [{ subject: 'this checkout is', ...here }] : []),
  ].filter(({ branch }) => branch !== wanted);
  if (!wrong) return;
  const where = wrong.branch ? `on ${wrong.branch}` : 'on no branch that git or the CI names';
  const advice =
    saved && saved.checkout?.branch !== wanted
      ? applyAfterMerge(name, wanted)
      : `Merge into ${wanted}, and apply from there.`;
  throw new SfplanError(
    'wrong-branch',
    `${name} is applied only from the branch ${wanted}, and ${wrong.subject} ${where}. Nothing was written. ${advice}`,
  );
}

/** Asked before any write to an org. It throws, or answers false, to refuse. */
export type Confirm = (question: string) => Promise<boolean>;

/** True when it was given beforehand. */
export type Approval = Confirm | boolean | undefined;

/** The one gate before a command's first write. */
export async function requireApproval(workspace: Workspace, approval: Approval, question: string): Promise<void> {
  const { name } = workspace.environment;
  if (!mayWrite(workspace))
    throw new SfplanError(
      'ci-only',
      `${name} is ciOnly, and this is not CI (CI is unset or false). Nothing was written.`,
    );
  if (approval === true || (approval && (await approval(question)))) return;
  const unasked = 'Nothing was written: this needs approval, and there is no terminal to ask on. Pass --auto-approve.';
  throw new SfplanError('not-approved', approval ? 'Cancelled. Nothing was written.' : unasked);
}
