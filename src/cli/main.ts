import { Command as Commander, CommanderError, Option } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { type Diagnostic, messageOf, SfplanError } from '../core/diagnostics.js';
import { inWords } from '../core/words.js';
import { printable } from '../render/printable.js';
import { type Cli, type Command, cliFor, formatsOf, type GlobalFlags } from './command.js';
import { COMMANDS } from './commands/index.js';
import type { Terminal } from './terminal.js';

function diagnosticsOf(thrown: unknown, { host }: Terminal): Diagnostic[] {
  if (thrown instanceof SfplanError) return thrown.diagnostics;
  const detail =
    host.variables.SFPLAN_DEBUG && thrown instanceof Error
      ? thrown.stack
      : `${messageOf(thrown)}. Set SFPLAN_DEBUG=1 to see where.`;
  return [{ severity: 'error', code: 'unexpected', message: `Something unexpected went wrong: ${detail}` }];
}

async function run(command: Command, cli: Cli, flags: object, args: string[]): Promise<number> {
  try {
    const formats = formatsOf(command);
    if (!formats.includes(cli.format))
      throw new SfplanError(
        'usage',
        `--format ${cli.format} is not one of this command's. Use ${inWords(formats, 'or')}.`,
      );
    return await command.run(cli, flags, args);
  } catch (thrown) {
    const diagnostics = diagnosticsOf(thrown, cli.terminal);
    cli.complain(diagnostics);
    return cli.result({ ok: false, diagnostics }, () => '');
  }
}

/** Commander keeps the last of two values, so `--env uat --env prod` would mean prod. A repeatable flag gathers a list. */
function refuseSecondValues(command: Commander): void {
  for (const option of command.options) {
    let first: unknown;
    command.on(`option:${option.name()}`, (value: unknown) => {
      first ??= value;
      if (value === first || Array.isArray(command.getOptionValue(option.attributeName()))) return;
      const flag = option.long ?? option.short;
      command.error(printable(`error: ${flag} takes one value, and was given both ${first} and ${value}. Remove one.`));
    });
  }
}

/** Runs a command line, and gives its exit code. */
export async function main(argv: string[], terminal: Terminal): Promise<number> {
  let exitCode = 0;
  const program = new Commander('sfplan')
    .description('Plan and apply Salesforce reports, dashboards, folders, shares and notifications from YAML.')
    .version(manifest.version)
    .option('-C <dir>', "the project's folder (default: the nearest with an sfplan.yaml)")
    .option('--env <name>', 'the environment (default: SFPLAN_ENV, or the only one)')
    .addOption(new Option('--format <format>', 'how to print the result (default: text)'))
    .option('--verbose', 'shorten nothing in a long text plan or list')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ writeOut: terminal.stdout.write, writeErr: terminal.stderr.write })
    .addHelpText(
      'after',
      '\nExample:\n  sfplan init && sfplan apply --env local\n\nExit codes: 0 done, 1 error or refusal, 2 changes (plan --detailed-exitcode) or drift found.',
    )
    .exitOverride();
  for (const command of COMMANDS) {
    const formats = inWords(formatsOf(command));
    const sub = program.command(command.usage).description(command.summary);
    for (const option of command.options ?? []) sub.addOption(option);
    sub.addHelpText(
      'after',
      `\nFormats: ${formats}\n\nExamples:\n${command.examples.map((example) => `  sfplan ${example}`).join('\n')}`,
    );
    sub.action(async () => {
      exitCode = await run(command, cliFor(terminal, program.opts<GlobalFlags>()), sub.opts(), sub.args);
    });
  }
  for (const command of [program, ...program.commands]) refuseSecondValues(command);
  try {
    await program.parseAsync(argv, { from: 'user' });
    return exitCode;
  } catch (thrown) {
    if (thrown instanceof CommanderError) return thrown.exitCode;
    throw thrown;
  }
}
