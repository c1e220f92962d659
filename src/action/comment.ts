// The one comment that a pull request has for a project and an environment. It is also the record of what was reviewed.
import { createHash } from 'node:crypto';
import { type Diagnostic, isError } from '../core/diagnostics.js';
import { asObject, asText, type JsonObject } from '../core/json.js';
import type { Plan } from '../core/plan.js';
import { MARKDOWN_LIMIT, renderMarkdown } from '../render/markdown.js';
import { everyPage, type GitHub, isDenied, request } from './github.js';

/** The project is known by its folder: a broken sfplan.yaml has no name, and its errors belong in the same comment. */
export type Topic = { project: string; environment: string };

export type PullRequest = { number: number; head: string };

function markerOf({ project, environment }: Topic): string {
  const key = createHash('sha256')
    .update(JSON.stringify([project, environment]))
    .digest('hex');
  return `<!-- sfplan ${key.slice(0, 16)} -->`;
}

export function commentBody(
  topic: Topic,
  plan: Plan,
  { head }: PullRequest,
  runUrl?: string,
  outlook?: Diagnostic[],
): string {
  const record = plan.diagnostics.some(isError) ? '' : `<!-- commit ${head} digest ${plan.digest} -->\n`;
  const start = `${markerOf(topic)}\n${record}\n`;
  const end = `\nPlanned for commit ${head}${runUrl ? ` in [this run](${runUrl})` : ''}.\n`;
  return start + renderMarkdown(plan, MARKDOWN_LIMIT - start.length - end.length, outlook) + end;
}

/** What a comment says was planned. Only its second line counts, where no text of a manifest can be. */
export function recordIn(body: string): { commit: string; digest: string } | undefined {
  const [, commit, digest] = /^.*\r?\n<!-- commit (\w+) digest (\w+) -->/.exec(body) ?? [];
  return commit && digest ? { commit, digest } : undefined;
}

/** A workflow's own token and an app's have no user, and write as bots. */
async function ownLogin(github: GitHub): Promise<string | undefined> {
  try {
    return asText(asObject(await request(github, 'GET', '/user')).login);
  } catch (thrown) {
    if (isDenied(thrown)) return undefined;
    throw thrown;
  }
}

const commentsPath = ({ repository }: GitHub, { number }: PullRequest): string =>
  `/repos/${repository}/issues/${number}/comments`;

/** Anyone can post the marker, so the author matters too. */
export async function findComment(github: GitHub, pull: PullRequest, topic: Topic): Promise<JsonObject | undefined> {
  const marker = markerOf(topic);
  const comments = await everyPage(github, commentsPath(github, pull));
  const marked = comments.filter(({ body }) => asText(body)?.startsWith(marker));
  const isBot = ({ user }: JsonObject): boolean => asObject(user).type === 'Bot';
  const login = marked.every(isBot) ? undefined : await ownLogin(github);
  return marked.find((comment) => isBot(comment) || (login !== undefined && asObject(comment.user).login === login));
}

export async function keepComment(github: GitHub, pull: PullRequest, topic: Topic, body: string): Promise<void> {
  const existing = await findComment(github, pull, topic);
  if (!existing) await request(github, 'POST', commentsPath(github, pull), { body });
  else if (existing.body !== body)
    await request(github, 'PATCH', `/repos/${github.repository}/issues/comments/${Number(existing.id)}`, { body });
}
