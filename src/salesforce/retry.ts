import type { Host } from '../core/host.js';
import { equal } from '../core/json.js';
import { type ApiError, isBusy, isRefusal } from './errors.js';

const ATTEMPTS = 9;
const FIRST_WAIT_MS = 150;
const LONGEST_WAIT_MS = 5_000;
const LONGEST_RETRY_AFTER_MS = 5 * 60_000;

// A host that cannot be reached at all, or that keeps every request waiting, is seldom back within seconds.
const HOPELESS = /ENOTFOUND|ECONNREFUSED|CERT|SELF_SIGNED|TIMED_OUT/;
const ATTEMPTS_WHEN_HOPELESS = 3;

/** Whether a request that has now failed `attempt` times deserves another try. */
export function mayRetry(thrown: unknown, attempt: number): thrown is ApiError {
  if (!isBusy(thrown) || (thrown.request.retryAfterMs ?? 0) > LONGEST_RETRY_AFTER_MS) return false;
  const hopeless = thrown.status === 0 && HOPELESS.test(thrown.errorCode);
  return attempt < (hopeless ? ATTEMPTS_WHEN_HOPELESS : ATTEMPTS);
}

export function waitToRetry(host: Host, error: ApiError, attempt: number): Promise<void> {
  const backoff = Math.min(LONGEST_WAIT_MS, FIRST_WAIT_MS * 2 ** (attempt - 1));
  return host.sleep((error.request.retryAfterMs ?? 0) + backoff * (0.5 + Math.random() / 2));
}

export async function retrying<T>(host: Host, request: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await request();
    } catch (thrown) {
      if (!mayRetry(thrown, attempt)) throw thrown;
      await waitToRetry(host, thrown, attempt);
    }
  }
}

/** Tries `work` up to `times` times, for as long as it fails with an error that `mayPass`. */
export async function upTo<T>(
  times: number,
  mayPass: (thrown: unknown) => boolean,
  work: (attempt: number) => Promise<T>,
): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work(attempt);
    } catch (thrown) {
      if (!mayPass(thrown) || attempt === times) throw thrown;
    }
  }
}

// When the org's gateway or we gave up waiting, the org may still be at work on the request.
const mayStillLand = ({ status, errorCode }: ApiError): boolean => status === 504 || errorCode === 'TIMED_OUT';
const LATER_LOOKS_MS = [1_000, 3_000];

/**
 * Creates something at most once. A create whose answer was lost, or was an error,
 * may have happened all the same, so `look` runs before any second try.
 */
export async function createOnce<T>(
  host: Host,
  create: () => Promise<T>,
  look: () => Promise<T | undefined>,
): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await create();
    } catch (thrown) {
      const again = mayRetry(thrown, attempt);
      if (again) await waitToRetry(host, thrown, attempt);
      let found = await look();
      for (const wait of isBusy(thrown) && mayStillLand(thrown) ? LATER_LOOKS_MS : []) {
        found ??= await host.sleep(wait).then(look);
      }
      if (found !== undefined) return found;
      if (!again) throw thrown;
    }
  }
}

/** Sends each distinct form of a request until the org takes one. If it takes none, the first refusal says most. */
export async function firstAccepted<Form, T>(forms: Form[], send: (form: Form) => Promise<T>): Promise<T> {
  let firstRefusal: unknown;
  for (const form of forms.filter((one, i) => forms.findIndex((other) => equal(one, other)) === i)) {
    try {
      return await send(form);
    } catch (thrown) {
      if (!isRefusal(thrown)) throw thrown;
      firstRefusal ??= thrown;
    }
  }
  throw firstRefusal;
}
