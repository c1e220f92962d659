// The inputs of action.yml, which hands them over as INPUT_* variables.
import { SfplanError } from '../core/diagnostics.js';
import type { Host } from '../core/host.js';

/** In place of a digest: the one in the comment on the pull request that was merged. */
export const REVIEWED = 'reviewed';

/** In place of a run's number. */
export const LAST_RUN = 'last';

const COMMANDS = ['plan', 'apply', 'rollback', 'validate', 'impact'] as const;

export type Inputs = {
  command: (typeof COMMANDS)[number];
  environment: string;
  directory: string;
  /** The branch or commit that impact compares with. */
  since: string;
  planFile: string;
  expectDigest: string;
  /** The run to go back to before. Empty unless this is a rollback, or the plan of one. */
  run: string;
  comment: boolean;
  targets: string[];
  overwrite: string[];
  overwriteDrift: boolean;
  allowMassDelete: boolean;
  token: string;
};

function refuse(message: string): never {
  throw new SfplanError('usage', message);
}

/** Commas and lines part the items. So do spaces between addresses, though not those in a label. */
function listIn(text: string): string[] {
  return text.split(/[,\n]/).flatMap((item) => {
    const words = item.match(/\S+/g) ?? [];
    return words.every((word) => word.includes('/')) ? words : item.trim();
  });
}

export function readInputs(variables: Host['variables']): Inputs {
  const text = (name: string): string => variables[`INPUT_${name.toUpperCase().replaceAll('-', '_')}`]?.trim() ?? '';
  function flag(name: string, fallback: boolean): boolean {
    const value = text(name).toLowerCase() || String(fallback);
    return ['true', 'false'].includes(value) ? value === 'true' : refuse(`The input ${name} must be true or false.`);
  }

  const command =
    COMMANDS.find((name) => name === (text('command') || 'plan')) ??
    refuse(`The input command must be ${COMMANDS.join(', ')} or install.`);
  if (command !== 'impact' && text('since')) refuse('The input since is only for impact.');
  if (command !== 'validate' && command !== 'impact' && !text('environment'))
    refuse(`The input environment is needed to ${command}.`);
  if (command !== 'apply' && text('plan-file')) refuse('The input plan-file is only for apply.');
  if (text('plan-file') && text('target'))
    refuse('A saved plan runs whole. Give the input target to the step that plans.');
  const run = text('run') || (command === 'rollback' ? LAST_RUN : '');
  if (run && command !== 'rollback' && command !== 'plan') refuse('The input run is only for rollback and plan.');
  if (run && run !== LAST_RUN && !/^\d+$/.test(run))
    refuse(`The input run must be a number from \`sfplan history\`, or the word ${LAST_RUN}.`);
  // An apply always expects some digest, so an output that came back empty cannot turn the check off.
  const expectDigest = text('expect-digest').toLowerCase() || (command === 'apply' ? REVIEWED : '');
  if (expectDigest && expectDigest !== REVIEWED && !/^[0-9a-f]{64}$/.test(expectDigest))
    refuse(`The input expect-digest must be a plan's whole digest, or the word ${REVIEWED}.`);
  if (run && expectDigest === REVIEWED) refuse('No pull request shows a rollback. Give its digest as expect-digest.');
  return {
    command,
    environment: text('environment'),
    directory: text('directory') || '.',
    since: text('since'),
    planFile: text('plan-file'),
    expectDigest,
    run,
    comment: flag('comment', true),
    targets: listIn(text('target')),
    overwrite: listIn(text('overwrite')),
    overwriteDrift: flag('overwrite-drift', false),
    allowMassDelete: flag('allow-mass-delete', false),
    token: text('token'),
  };
}
