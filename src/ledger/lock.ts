import { randomUUID } from 'node:crypto';
import pLimit from 'p-limit';
import { sameId } from '../core/address.js';
import { newerFormat, SfplanError } from '../core/diagnostics.js';
import type { Host } from '../core/host.js';
import { asObject, isObject, parseJson } from '../core/json.js';
import type { Org } from '../salesforce/org.js';
import type { LockSlot, LockState } from './store.js';

const LOCK_VERSION = 1;
export const LEASE_MS = 5 * 60_000;
const RENEW_EVERY_MS = 60_000;

export type Holder = Host['run'] & { token: string; user: string; command: string; since: string };

export type Lock = Awaited<ReturnType<typeof takeLock>>;

const content = (org: Org, holder?: Holder): Buffer =>
  Buffer.from(JSON.stringify({ formatVersion: LOCK_VERSION, orgId: org.id, holder: holder ?? null }));

/** Who the lock names. One that came with a sandbox copy names nobody here. */
export function holderIn(state: LockState, org: Org): Holder | undefined {
  const { formatVersion, orgId, holder } = asObject(parseJson(state.content?.toString() ?? ''));
  if (Number(formatVersion) > LOCK_VERSION) throw newerFormat('The lock', formatVersion, LOCK_VERSION);
  return isObject(holder) && sameId(String(orgId), org.id) ? (holder as Holder) : undefined;
}

export const describeHolder = ({ user, command, machine, pid, since }: Holder): string =>
  `${user} (${command} on ${machine}, process ${pid}, since ${since})`;

/** The holder, unless its lease has run out or its process is known to be gone. */
function liveHolder(state: LockState, slot: LockSlot, org: Org): Holder | undefined {
  const holder = holderIn(state, org);
  const expired = slot.now() - (state.writtenAt ?? 0) > LEASE_MS;
  const dead = holder?.space === org.host.run.space && !org.host.isRunning(holder.pid);
  return expired || dead ? undefined : holder;
}

function locked(holder: Holder | undefined): SfplanError {
  const who = holder ? describeHolder(holder) : 'another run';
  const message = `The project is locked by ${who}. Try again when it ends. A dead run loses the lock after ${LEASE_MS / 60_000} minutes, or at once with \`sfplan unlock\`.`;
  return new SfplanError('locked', message);
}

/** The state of a lock that may be taken. */
export async function requireFree(slot: LockSlot, org: Org): Promise<LockState> {
  const state = await slot.read();
  const holder = liveHolder(state, slot, org);
  if (holder) throw locked(holder);
  return state;
}

export async function takeLock(slot: LockSlot, org: Org, command: string, free?: LockState) {
  const since = new Date(slot.now()).toISOString().replace(/\.\d+/, '');
  const me: Holder = { ...org.host.run, token: randomUUID(), user: org.user.username, command, since };
  let state = free ?? (await requireFree(slot, org));
  const isMine = (): boolean => holderIn(state, org)?.token === me.token;
  async function write(holder: Holder): Promise<void> {
    await slot.swap(state, content(org, holder));
    state = await slot.read();
  }

  await write(me);
  // Another run may have come and gone since `free` was read.
  if (!isMine() && !liveHolder(state, slot, org)) await write(me);
  if (!isMine()) throw locked(holderIn(state, org));

  // Renewing, confirming and releasing each start from the state that the last one left.
  const inTurn = pLimit(1);
  const renew = (): Promise<void> => inTurn(async () => (isMine() ? write(me) : undefined));
  const isStale = (): boolean => slot.now() - (state.writtenAt ?? 0) > LEASE_MS / 2;
  // A renewal that fails is tried again in a minute, well within the lease.
  const timer = setInterval(() => renew().catch(() => {}), RENEW_EVERY_MS).unref();

  return {
    /** False once another run has taken it, or `unlock` has freed it. After a stall, it is renewed first. */
    async isHeld(): Promise<boolean> {
      if (isStale()) await inTurn(async () => (isMine() && isStale() ? write(me) : undefined));
      return isMine();
    },
    /** Asks the store whether it is still ours. */
    confirm: (): Promise<boolean> =>
      inTurn(async () => {
        state = await slot.read();
        return isMine();
      }),
    release(): Promise<void> {
      clearInterval(timer);
      return inTurn(async () => (isMine() ? slot.swap(state, content(org)) : undefined));
    },
  };
}

export async function freeLock(slot: LockSlot, org: Org, seen: LockState): Promise<void> {
  await slot.swap(seen, content(org));
  const holder = holderIn(await slot.read(), org);
  if (holder)
    throw new SfplanError(
      'locked',
      `The lock was renewed or taken meanwhile, so ${describeHolder(holder)} is alive. It was not freed.`,
    );
}
