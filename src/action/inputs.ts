// The inputs of action.yml, which hands them over as INPUT_* variables.
import { SfplanError } from '../core/diagnostics.js';
import type { Host } from '../core/host.js';

/** In place of a digest: the one in the comment on the pull request that was merged. */
export const REVIEWED = 'reviewed';

export type Inputs = {
  command: 'validate' | 'plan' | 'apply';
  environment: string;
  directory: string;
  planFile: string;
  expectDigest: string;
  comment: boolean;
  overwriteDrift: boolean;
  allowMassDelete: boolean;
  token: string;
};

function refuse(message: string): never {
  throw new SfplanError('usage', message);
}

export function readInputs(variables: Host['variables']): Inputs {
  const text = (name: string): string => variables[`INPUT_${name.toUpperCase().replaceAll('-', '_')}`]?.trim() ?? '';
  function flag(name: string, fallback: boolean): boolean {
    const value = text(name).toLowerCase() || String(fallback);
    return ['true', 'false'].includes(value) ? value === 'true' : refuse(`The input ${name} must be true or false.`);
  }

  const command = text('command') || 'plan';
  if (command !== 'validate' && command !== 'plan' && command !== 'apply')
    refuse('The input command must be plan, apply, validate or install.');
  if (command !== 'validate' && !text('environment')) refuse(`The input environment is needed to ${command}.`);
  if (command !== 'apply' && text('plan-file')) refuse('The input plan-file is only for apply.');
  // An apply always expects some digest, so an output that came back empty cannot turn the check off.
  const expectDigest = text('expect-digest').toLowerCase() || (command === 'apply' ? REVIEWED : '');
  if (expectDigest && expectDigest !== REVIEWED && !/^[0-9a-f]{64}$/.test(expectDigest))
    refuse(`The input expect-digest must be a plan's whole digest, or the word ${REVIEWED}.`);
  return {
    command,
    environment: text('environment'),
    directory: text('directory') || '.',
    planFile: text('plan-file'),
    expectDigest,
    comment: flag('comment', true),
    overwriteDrift: flag('overwrite-drift', false),
    allowMassDelete: flag('allow-mass-delete', false),
    token: text('token'),
  };
}
