// Where one definition names a report type or a person.
import { asObject, asObjects, asText, asTexts, isObject, type Json } from '../../../core/json.js';
import { refsOf } from '../../../core/kind.js';
import type { Path } from '../../../core/path.js';
import type { Spec } from '../../../core/plan.js';
import { parseRecipient, RECIPIENTS, sharesOf } from '../../../core/shares.js';
import { type DashboardSpec, runningUser } from '../../../kinds/dashboard/spec.js';
import type { NotificationSpec } from '../../../kinds/notification/spec.js';
import { report } from '../../../kinds/report/index.js';

/** `name` is what the definition says, and `use` what for. `detail` is for a person to read, in place of the name. */
export type Mention = { use: string; name: string; path: Path; detail?: string };

const mention = (use: string, name: string | undefined, ...path: Path): Mention[] =>
  name ? [{ use, name, path }] : [];

/** Every map in a value, at any depth. */
function* mapsWithin(value: Json | undefined, path: Path = []): Generator<[Spec, Path]> {
  if (isObject(value)) yield [value, path];
  const inner = Array.isArray(value) ? [...value.entries()] : Object.entries(asObject(value));
  for (const [key, item] of inner) if (typeof item === 'object') yield* mapsWithin(item, [...path, key]);
}

export const typesIn = (kind: string, spec: Spec): Mention[] =>
  kind === 'report'
    ? [
        ...mention('type', asText(spec.type), 'type'),
        ...asObjects(spec.blocks).flatMap(({ type }, i) => mention('block', asText(type), 'blocks', i, 'type')),
      ]
    : [];

/** The texts that filters and buckets compare with. Any of them could be a person's name. */
export function valuesIn(kind: string, spec: Spec): Mention[] {
  if (kind !== 'report' && kind !== 'dashboard') return [];
  return [...mapsWithin(spec)].flatMap(([{ column, operator, value, values }, path]) => {
    const isBucket = path.includes('buckets');
    const names = asTexts([isBucket ? values : value].flat());
    if (!isBucket && !path.includes('filters')) return [];
    return names.map((name) => ({
      use: isBucket ? 'bucket' : 'filter',
      name,
      path,
      detail: asTexts([column, operator, name]).join(' '),
    }));
  });
}

/** The users that a definition refers to, by username or by id. */
export function usersIn(kind: string, spec: Spec): Mention[] {
  if (kind === 'dashboard') return mention('runs as', runningUser((spec as DashboardSpec).runAs), 'runAs');
  if (kind === 'report')
    return refsOf(report, spec).flatMap(({ type, name }) =>
      type === 'user' ? mention('hierarchy filter', name, 'hierarchyFilter') : [],
    );
  if (kind === 'notification') {
    const { runAs, recipients = [] } = spec as NotificationSpec;
    return [
      ...mention('runs as', runAs, 'runAs'),
      ...recipients.flatMap(({ user }, i) => mention('recipient', user, 'recipients', i)),
    ];
  }
  return Object.entries(sharesOf(spec)).flatMap(([recipient, access]) => {
    const { type, name } = parseRecipient(recipient);
    const isUser = RECIPIENTS[type]?.refers === 'user' && access !== 'none';
    return isUser ? mention('share', name, 'shares').map((one) => ({ ...one, detail: `${access} access` })) : [];
  });
}
