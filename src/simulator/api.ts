import type { User } from './org/directory.js';
import type { Org } from './org/org.js';
import type { Reply } from './reply.js';

// A handler needs these beside `Call`. The org's own files import reply.ts, since `Call` holds the org.
export * from './reply.js';

/** One signed-in request, as a handler sees it. */
export interface Call {
  org: Org;
  user: User;
  /** The path up to and including the API version, for the links in an answer. */
  base: string;
  query: URLSearchParams;
  headers: Record<string, string | string[] | undefined>;
  body: unknown;
  /** True for a person working in Salesforce itself, who can do things that the API cannot. */
  viaUi: boolean;
}

/** A method and a path, in which each `*` is a segment that is passed to the handler. */
export type Routes = Record<string, (call: Call, ...segments: string[]) => Reply>;
