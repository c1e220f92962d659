// What a command is, and what it is given to work with.

import { resolve } from 'node:path';
import { InvalidArgumentError, Option } from 'commander';
import { type Diagnostic, SfplanError } from '../core/diagnostics.js';
import type { Confirm, Session, Workspace } from '../engine/session.js';
import { chooseEnvironment, findProject, type ProjectFile, readProject } from '../manifest/project.js';
import { printable, renderJson } from '../render/printable.js';
import { colours, diagnosticLines, paragraphs, type Style } from '../render/text.js';
import { reporter } from './progress.js';
import type { Stream } from './streams.js';
import type { Terminal } from './terminal.js';

export type Command<Flags = object> = {
  /** Its name and arguments, as in `apply [file]`. */
  usage: string;
  summary: string;
  options?: Option[];
  /** What --format may be. The default is text and json. */
  formats?: string[];
  examples: string[];
  /** Gives the exit code. A command imports the engine here, so that the others do not load it. */
  run(cli: Cli, flags: Flags, args: string[]): Promise<number>;
};

export const formatsOf = ({ formats }: Command): string[] => formats ?? ['text', 'json'];

export type GlobalFlags = { C?: string; env?: string; format?: string; verbose?: boolean };

export type Cli = ReturnType<typeof cliFor>;

export function cliFor(terminal: Terminal, flags: GlobalFlags) {
  const { host, stdout, stderr, cwd, ask } = terminal;
  const { NO_COLOR, TERM, SFPLAN_ENV } = host.variables;
  const coloursOf = (stream: Stream): Style => ({
    ...colours(stream.isTerminal && !NO_COLOR && TERM !== 'dumb'),
    verbose: flags.verbose,
  });
  const dir = resolve(cwd, flags.C ?? '.');
  const format = flags.format?.toLowerCase() ?? 'text';
  const environmentName = flags.env ?? (SFPLAN_ENV || undefined);
  let read: ProjectFile | undefined;
  const project = (): ProjectFile => {
    read ??= readProject(findProject(dir));
    return read;
  };
  const workspace = (name = environmentName): Workspace => ({
    project: project(),
    environment: chooseEnvironment(project(), name),
    host,
    emit: reporter(stderr, flags.verbose),
  });
  return {
    terminal,
    flags,
    format,
    /** The working directory, or -C. */
    dir,
    /** --env, or SFPLAN_ENV. */
    environmentName,
    /** For standard output. */
    colours: coloursOf(stdout),
    messageColours: coloursOf(stderr),
    project,
    workspace,
    /** Signs in to the chosen environment for as long as `work` takes. */
    withSession: async <T>(work: (session: Session) => Promise<T>): Promise<T> =>
      (await import('../engine/session.js')).withSession(workspace(), work),
    /** A path that the user typed. */
    path: (typed: string): string => resolve(cwd, typed),
    /** The same, for a file to write. It is never a YAML file, which could be part of the project. */
    outPath(typed: string): string {
      if (!/\.ya?ml$/i.test(typed)) return resolve(cwd, typed);
      throw new SfplanError(
        'usage',
        `${typed} could be part of the project, so it was not written. Choose another ending.`,
      );
    },
    print: stdout.write,
    /** Prints `value` with --format json, and otherwise what `text` gives. Gives the exit code: 1 if `value.ok` is false. */
    result(value: object, text: () => string): number {
      stdout.write(format === 'json' ? renderJson({ formatVersion: 1, ...value }) : text());
      return 'ok' in value && value.ok === false ? 1 : 0;
    },
    /** Errors and warnings on standard error, if there are any. */
    complain(diagnostics: Diagnostic[], verdict: string[] = []): void {
      if (diagnostics.length > 0) stderr.write(paragraphs(diagnosticLines(coloursOf(stderr), diagnostics), verdict));
    },
    /** One line on standard error. */
    say: (message: string): void => stderr.write(`${printable(message)}\n`),
    /** True, a way to ask, or undefined when there is no terminal. */
    approval: (autoApprove: boolean | undefined, signal?: AbortSignal): Confirm | true | undefined =>
      autoApprove ||
      (ask && (async (question) => /^y(es)?$/i.test((await ask(`\n${printable(question)} (yes/no) `, signal)).trim()))),
  };
}

export const option = (flags: string, description: string): Option => new Option(flags, description);

export const repeatable = (flags: string, description: string): Option =>
  option(flags, `${description} (repeatable)`).argParser((value, earlier: string[] = []) => [...earlier, value]);

export function wholeNumber(flags: string, description: string, least: number, most = Number.MAX_SAFE_INTEGER): Option {
  return option(flags, description).argParser((text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(
      `It must be a whole number, ${most === Number.MAX_SAFE_INTEGER ? `${least} or more` : `from ${least} to ${most}`}.`,
    );
  });
}

export const autoApprove = (): Option => option('--auto-approve', 'do not ask first');
