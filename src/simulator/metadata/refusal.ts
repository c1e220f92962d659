/** Why one component of a deploy fails. A component reports only the first thing that is wrong with it. */
export class Refusal extends Error {
  constructor(
    problem: string,
    readonly place: { lineNumber?: number; columnNumber?: number } = {},
  ) {
    super(problem);
  }
}

/** Why a whole call or job fails. */
export class Fault extends Error {
  constructor(
    readonly code: string,
    detail: string,
  ) {
    super(`${code}: ${detail}`);
  }
}
