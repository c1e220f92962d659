import { ApiError } from '../reply.js';

const MAX_NAME = 80;

export const isApiName = (name: string): boolean => name.length <= MAX_NAME && /^[A-Za-z](_?[A-Za-z0-9])*$/.test(name);

export function checkApiName(name: string): void {
  if (isApiName(name)) return;
  throw new ApiError(
    400,
    'FIELD_INTEGRITY_EXCEPTION',
    `"${name}" is not a valid unique name: use up to 80 letters, digits and single underscores, with a letter first and no underscore last.`,
  );
}

export function nameFromLabel(label: string): string {
  const words = (label.match(/[A-Za-z0-9]+/g) ?? []).join('_');
  return (/^[A-Za-z]/.test(words) ? words : `X${words}`).slice(0, MAX_NAME).replace(/_$/, '');
}

/** A name that is taken gets a number appended, without a word to the caller. */
export function freeName(wanted: string, isTaken: (name: string) => boolean): string {
  let name = wanted;
  for (let suffix = 1; isTaken(name); suffix++) name = wanted.slice(0, MAX_NAME - String(suffix).length) + suffix;
  return name;
}

/** Names are unique within a namespace, without regard to case. */
export const nameKey = (namespace: string | null, name: string): string => `${namespace ?? ''}.${name}`.toLowerCase();
