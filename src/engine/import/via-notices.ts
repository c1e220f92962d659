// What an import says of the transports that it chose.
import { caution, type Diagnostic } from '../../core/diagnostics.js';
import { unique } from '../../core/lists.js';
import { count, inWords } from '../../core/words.js';
import type { RestLoss } from '../../xml/codec.js';
import type { Carriage, Choice } from './via.js';

const MOST_LISTED = 40;

export const NOT_CARRIED =
  'The REST API does not carry every display setting: conditional highlighting, axis labels, chart position, hover details and Classic column widths are not promoted, ' +
  'and rich-text and image widgets may not be. A report with no detail columns, or more than 100, gets the default ones. Check them in the target org.';

const XML_LACKS =
  'The Metadata API does not carry the following, so the manifests lack it. Set it by hand in an org that they are applied to.';

const said = (losses: RestLoss[]): string => inWords(unique(losses.map(({ words }) => words)), 'and', 5);

function listing(code: string, message: string, found: [string, string][]): Diagnostic[] {
  const lines = found.slice(0, MOST_LISTED).map(([address, words]) => `${address}: ${words}`);
  if (found.length > MOST_LISTED) lines.push(`and ${found.length - MOST_LISTED} more`);
  return found.length > 0 ? [{ ...caution(code, message), related: lines.map((line) => ({ message: line })) }] : [];
}

/** `isImported` tells what now has a manifest. */
export function viaNotices(
  { refusal }: Choice,
  carriage: Carriage,
  isImported: (address: string) => boolean,
): Diagnostic[] {
  const among = <T>(found: Map<string, T>, inText: (value: T) => string): [string, string][] =>
    [...found]
      .filter(([address]) => isImported(address))
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([address, value]) => [address, inText(value)]);
  const [chosen, lossy] = [among(carriage.chosen, said), among(carriage.lossy, said)];
  const isUnseen = carriage.unchecked.some(isImported);
  const advice = refusal ? '' : ' Pass --via metadata to convert their manifests.';
  const unseen =
    ' Highlighting, some chart settings, text and image widgets, joined reports and custom report types may be missing.';
  return [
    ...listing(
      'via-metadata',
      `REST would not carry ${count(chosen.length, 'item')} whole, so each has via: metadata.`,
      chosen,
    ),
    ...(refusal && (isUnseen || lossy.length > 0)
      ? [caution('rest-fallback', `Everything new went by REST.${isUnseen ? unseen : ''} ${refusal}`)]
      : []),
    ...listing('rest-loses', `These go by REST, which may not carry all that they have.${advice}`, lossy),
    ...listing('metadata-loses', XML_LACKS, among(carriage.beyondXml, String)),
  ];
}
