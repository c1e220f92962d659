// GitHub's REST API, as far as the action needs it.
import { messageOf, SfplanError } from '../core/diagnostics.js';
import { asObject, asObjects, asText, type Json, type JsonObject, parseJson } from '../core/json.js';
import { secrets } from '../salesforce/secrets.js';

const PAGE_SIZE = 100;
const TIMEOUT_MS = 60_000;
// Newer versions leave merge_commit_sha out of a pull request, and the reviewed plan is found by it.
const API_VERSION = '2022-11-28';

/** `repository` reads owner/name. */
export type GitHub = { apiUrl: string; repository: string; token: string };

/** The token may not do this. GitHub says 404 of what a token may not see. */
export const isDenied = (thrown: unknown): boolean => thrown instanceof SfplanError && thrown.code === 'github-denied';

export async function request(github: GitHub, method: string, path: string, body?: Json): Promise<Json | undefined> {
  const what = `${method} ${path}`;
  const known = secrets();
  known.add(github.token);
  const response = await fetch(github.apiUrl + path, {
    method,
    headers: {
      accept: 'application/vnd.github+json',
      authorization: `Bearer ${github.token}`,
      'content-type': 'application/json',
      'user-agent': 'sfplan',
      'x-github-api-version': API_VERSION,
    },
    body: body === undefined ? undefined : JSON.stringify(body),
    redirect: 'manual',
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch((thrown) => {
    throw new SfplanError(
      'github',
      `No answer from GitHub to ${what}: ${known.hide(messageOf(thrown.cause ?? thrown))}.`,
    );
  });
  const answer = parseJson(await response.text());
  if (response.ok) return answer;
  const reason = asText(asObject(answer).message) ?? 'no reason given';
  const code = [403, 404].includes(response.status) ? 'github-denied' : 'github';
  throw new SfplanError(code, `GitHub answered ${response.status} to ${what} (${known.hide(reason)}).`);
}

/** Pages are asked for by number, so the token never goes to an address that came in an answer. */
export async function everyPage(github: GitHub, path: string): Promise<JsonObject[]> {
  const all: JsonObject[] = [];
  for (let page = 1; ; page++) {
    const items = asObjects(await request(github, 'GET', `${path}?per_page=${PAGE_SIZE}&page=${page}`));
    all.push(...items);
    if (items.length < PAGE_SIZE) return all;
  }
}
