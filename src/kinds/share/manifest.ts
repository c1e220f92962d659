import { error, type Finding } from '../../core/diagnostics.js';
import { asObjects, type JsonObject, own } from '../../core/json.js';
import type { Rename } from '../../core/kind.js';
import { isKnownRecipient, parseRecipient, RECIPIENTS, recipientInWords, type Shares } from '../../core/shares.js';
import { checkOneOf, mapsIn } from '../shared.js';

const TYPES = Object.keys(RECIPIENTS);

function recipientIn(share: JsonObject): string | undefined {
  const type = TYPES.find((key) => key in share);
  return type && (RECIPIENTS[type]?.refers ? `${type}:${share[type]}` : type);
}

export const sharesFromManifest = (list: unknown): Shares =>
  Object.fromEntries(asObjects(list).map((share) => [recipientIn(share), share.access]));

export const sharesToManifest = (shares: Shares): JsonObject[] =>
  Object.entries(shares)
    .filter(([recipient, access]) => access !== undefined && isKnownRecipient(recipient))
    .map(([recipient, access]) => {
      const { type, name } = parseRecipient(recipient);
      return { [type]: name ?? true, access };
    });

export function renameRecipient(recipient: string, rename: Rename): string {
  const { type, name } = parseRecipient(recipient);
  const refers = own(RECIPIENTS, type)?.refers;
  return refers && name !== undefined ? `${type}:${rename(refers, name)}` : recipient;
}

export const mapShareRefs = (shares: Shares, rename: Rename): Shares =>
  Object.fromEntries(Object.entries(shares).map(([recipient, access]) => [renameRecipient(recipient, rename), access]));

export function* checkShares(list: unknown): Generator<Finding> {
  const seen = new Set<string>();
  for (const [i, share] of mapsIn(list)) {
    yield* checkOneOf(share, TYPES, ['shares', i], 'A share');
    const recipient = recipientIn(share);
    if (recipient === undefined) continue;
    if (seen.has(recipient.toLowerCase())) {
      yield error(
        'duplicate-share',
        ['shares', i],
        `This folder is shared with ${recipientInWords(recipient)} twice. Keep one of the two.`,
      );
    }
    seen.add(recipient.toLowerCase());
  }
}
