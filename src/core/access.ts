// Who will see what: the part of a plan that a reviewer must not miss.
import { declarerOf, isFolder, isShare, kindNameOf, recipientOf } from './address.js';
import { asObject, asObjects, asText, equal, keysOf } from './json.js';
import { groupBy } from './lists.js';
import type { AccessChange, Change, Spec } from './plan.js';
import { accessRank, recipientInWords, type Shares } from './shares.js';
import { count, inWords } from './words.js';

export type Audiences = {
  /** Who can open a resource with this spec, through its root folder, before or after the apply. */
  of(address: string, spec: Spec | undefined, when: 'before' | 'after'): Shares | undefined;
  /** Whoever is applying, who owns the notifications. */
  caller: string;
};

type Note = Omit<AccessChange, 'address'>;

const sentence = (text: string): string => `${text.charAt(0).toUpperCase()}${text.slice(1)}.`;

function folderNote(recipient: string, before: unknown, after: unknown, to: string): Note {
  const who = recipientInWords(recipient);
  const words = !before
    ? `${who} gains ${after} access to ${to}`
    : !after
      ? `${who} loses ${before} access to ${to}`
      : `${who} goes from ${before} to ${after} access to ${to}`;
  return {
    topic: 'folder',
    effect: accessRank(after) > accessRank(before) ? 'gain' : 'loss',
    message: sentence(words),
  };
}

function moveNotes({ address, before, after }: Change, audiences: Audiences): Note[] {
  if (!before?.folder || !after || before.folder === after.folder) return [];
  const [from, to] = [audiences.of(address, before, 'before'), audiences.of(address, after, 'after')];
  const moving = `${address}, which moves from ${before.folder} to ${after.folder}`;
  if (!from || !to)
    return [
      {
        topic: 'folder',
        effect: 'change',
        message: `Access may change for ${moving}: the shares of one of them cannot be read.`,
      },
    ];
  return keysOf(from, to)
    .sort()
    .filter((recipient) => from[recipient] !== to[recipient])
    .map((recipient) => folderNote(recipient, from[recipient], to[recipient], moving));
}

function whoseData(runAs: unknown): string {
  if (runAs === 'viewer') return "each viewer's own data";
  return typeof runAs === 'string'
    ? `the data that ${runAs} can see`
    : `the data that ${asObject(runAs).user} can see, or a team member whom the viewer picks`;
}

function dashboardNotes({ address, before, after }: Change): Note[] {
  if (!after || equal(before?.runAs, after.runAs)) return [];
  const instead = before ? `, in place of ${whoseData(before.runAs)}` : '';
  return [{ topic: 'data', effect: 'change', message: `${address} will show ${whoseData(after.runAs)}${instead}.` }];
}

function emailNotes({ address, before, after }: Change, { caller }: Audiences): Note[] {
  const sent = (spec: Spec): string =>
    spec.report ? `report ${spec.report}` : spec.dashboard ? `dashboard ${spec.dashboard}` : 'a Wave query';
  const deliveries = (spec: Spec | undefined): [string, string][] => {
    if (!spec || spec.active === false) return [];
    const listed = asObjects(spec.recipients)
      .flatMap(Object.entries)
      .map(([type, name]) => `${type} ${name}`);
    return (listed.length > 0 ? listed : [`user ${caller}`]).map((who) => [who, sent(spec)]);
  };
  const only = (mine: Spec | undefined, other: Spec | undefined, effect: 'gain' | 'loss'): Note[] =>
    deliveries(mine)
      .filter((delivery) => !deliveries(other).some((same) => equal(same, delivery)))
      .map(([who, what]) => ({
        topic: 'email',
        effect,
        message: sentence(`${who} ${effect === 'gain' ? 'starts' : 'stops'} receiving ${what} by email (${address})`),
      }));
  const source = (spec: Spec | undefined): string => asText(spec?.runAs) ?? caller;
  const data: Note[] =
    after && (!before || source(before) !== source(after))
      ? [
          {
            topic: 'data',
            effect: 'change',
            message: `The emails of ${address} will show ${whoseData(source(after))}.`,
          },
        ]
      : [];
  return [...only(after, before, 'gain'), ...only(before, after, 'loss'), ...data];
}

function notesFor(change: Change, audiences: Audiences): Note[] {
  const { address, before, after } = change;
  if (isShare(address)) return [folderNote(recipientOf(address), before?.access, after?.access, declarerOf(address))];
  if (kindNameOf(address) === 'notification') return emailNotes(change, audiences);
  if (isFolder(kindNameOf(address))) {
    return after
      ? []
      : Object.entries(asObject(before?.shares))
          .sort()
          .map(([recipient, access]) =>
            folderNote(recipient, access, undefined, `${address}, once Salesforce lets it be deleted`),
          );
  }
  return [...moveNotes(change, audiences), ...(kindNameOf(address) === 'dashboard' ? dashboardNotes(change) : [])];
}

/** New reports and dashboards, a line for each folder they land in. */
function arrivals(changes: Change[], audiences: Audiences): AccessChange[] {
  const created = changes.filter(({ action, after }) => action === 'create' && after?.folder);
  return [...groupBy(created, ({ address, after }) => `${kindNameOf(address)}/${after?.folder}`).values()].flatMap(
    (group) => {
      const { address, after } = group[0] as Change;
      const who = keysOf(audiences.of(address, after, 'after') ?? {})
        .filter((recipient) => recipient !== `user:${audiences.caller}`)
        .sort()
        .map(recipientInWords);
      const what = group.length === 1 ? `${address} is` : `${count(group.length, `new ${kindNameOf(address)}`)} are`;
      return who.length === 0
        ? []
        : [
            {
              address,
              topic: 'folder',
              effect: 'gain',
              message: `${what} created in ${after?.folder}, which is open to ${inWords(who, 'and', 500)}.`,
            },
          ];
    },
  );
}

export function accessChanges(changes: Change[], audiences: Audiences): AccessChange[] {
  const all = [
    ...changes.flatMap((change) => notesFor(change, audiences).map((note) => ({ address: change.address, ...note }))),
    ...arrivals(changes, audiences),
  ];
  const topics = ['folder', 'data', 'email'];
  return all.sort((a, b) => topics.indexOf(a.topic) - topics.indexOf(b.topic));
}
