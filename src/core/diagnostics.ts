import type { Path } from './path.js';

export type Position = { file?: string; line?: number; column?: number };

export type Diagnostic = Position & {
  severity: 'error' | 'warning';
  /** A stable name for the problem. */
  code: string;
  message: string;
  address?: string;
  /** Findings that follow from this one. */
  related?: (Position & { message: string })[];
};

/** A problem at a key path of one manifest, before that path is turned into a position. */
export type Finding = {
  severity: Diagnostic['severity'];
  code: string;
  message: string;
  path: Path;
  /** Findings with one cause are shown together. */
  cause?: string;
  /** The column that the org lacks. In a cross filter, it is a field of `object`. */
  missing?: { column: string; object?: string };
};

const finding =
  (severity: Finding['severity']) =>
  (code: string, path: Path, message: string): Finding => ({ severity, code, path, message });

export const error = finding('error');
export const warning = finding('warning');

/** A warning that has no place in a file. */
export const caution = (code: string, message: string, address?: string): Diagnostic => ({
  severity: 'warning',
  code,
  message,
  ...(address !== undefined && { address }),
});

/** An error that has no place in a file. */
export const failure = (code: string, message: string, address?: string): Diagnostic => ({
  ...caution(code, message, address),
  severity: 'error',
});

export const isError = (diagnostic: { severity: string }): boolean => diagnostic.severity === 'error';

/** A resource that cannot be read is an error for itself alone: the rest can still be planned and applied. */
export const stopsEverything = (diagnostic: Diagnostic): boolean =>
  isError(diagnostic) && diagnostic.code !== 'unreadable';

/** Every failure that sfplan expects. `code` is stable; the message is for people. */
export class SfplanError extends Error {
  override name = 'SfplanError';

  constructor(
    readonly code: string,
    message: string,
    readonly diagnostics: Diagnostic[] = [{ severity: 'error', code, message }],
  ) {
    super(message);
  }
}

export const hasCode = (thrown: unknown, code: string): thrown is SfplanError =>
  thrown instanceof SfplanError && thrown.code === code;

export const isExpected = (thrown: unknown): thrown is SfplanError => thrown instanceof SfplanError;

/** For a `catch`: `fallback` in place of one sort of error, as in `.catch(orElse(isGone, []))`. Any other is thrown. */
export const orElse =
  <T>(isOfSort: (thrown: unknown) => boolean, fallback: T) =>
  (thrown: unknown): T => {
    if (!isOfSort(thrown)) throw thrown;
    return fallback;
  };

/** Undefined in place of an SfplanError from `work`. */
export function unlessInvalid<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (thrown) {
    return orElse(isExpected, undefined)(thrown);
  }
}

export const errorFrom = (problem: Diagnostic): SfplanError =>
  new SfplanError(problem.code, problem.message, [problem]);

/** What is wrong with a file as a whole. */
export const fileProblem = (code: string, file: string, message: string, line = 1): SfplanError =>
  errorFrom({ ...failure(code, message), file, line, column: 1 });

export function throwOnErrors(diagnostics: Diagnostic[]): void {
  const first = diagnostics.find(stopsEverything);
  if (first) throw new SfplanError(first.code, first.message, diagnostics);
}

export function newerFormat(what: string, found: unknown, known: number): SfplanError {
  const message = `${what} has format version ${found}, and this sfplan knows ${known > 1 ? 'up to' : 'only'} version ${known}. Upgrade sfplan.`;
  return new SfplanError('newer-format', message);
}

export const messageOf = (thrown: unknown): string => (thrown instanceof Error ? thrown.message : String(thrown));

/** Why a file operation failed, without the call and the path that Node adds: `EACCES: permission denied`. */
export const reasonOf = (thrown: unknown): string => messageOf(thrown).split(',')[0] ?? '';
