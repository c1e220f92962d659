import { PUBLIC_FOLDER } from '../../../core/address.js';
import { compact, equal, own } from '../../../core/json.js';
import { isRecordTypeColumn } from '../../../salesforce/record-types.js';
import type { XmlCodec } from '../../../xml/codec.js';
import { sameElement } from '../../../xml/data.js';
import { decodeWith, definitionIn, encodeWith } from '../../../xml/lossless.js';
import { type Equivalences, forEachOf, normalized, sameColour, sameNumber } from '../../../xml/normalize.js';
import { childText, type XmlElement } from '../../../xml/tree.js';
import { fromManifest } from '../manifest.js';
import { CHART_OPTIONS, canonicalForXml, isSliced } from '../metadata.js';
import { blocksOf, isUsualBy, mapBlocks, type ReportSpec } from '../spec.js';
import { OPEN_PARAMS, withoutAdditions } from './additions.js';
import { withAllTime } from './all-time.js';
import { asFile } from './as-file.js';
import { REPORT } from './table.js';

const TYPE = 'Report';

const DEFAULTS: Equivalences['defaults'] = {
  ...Object.fromEntries(
    Object.values(CHART_OPTIONS).flatMap(([name, , usual]) => (usual === undefined ? [] : [[name, String(usual)]])),
  ),
  ...forEachOf('showDetails showGrandTotal showSubTotals', 'true'),
  ...forEachOf('columnToColumn isUnlocked isCrossBlock useOther isExtendedColumn', 'false'),
  ...forEachOf('showChanges reverseColors showCurrentDate isSmartTotalDisabled', 'false'),
  axisBinding: 'y',
  dateGranularity: ({ text }) => isUsualBy(text),
  description: '',
  language: 'en_US',
  nullTreatment: 'n',
  value: '',
  params: (node) =>
    node.children.length === 2 && own(OPEN_PARAMS, childText(node, 'name') ?? '') === childText(node, 'value'),
};

const EQUIVALENCES: Equivalences = {
  defaults: DEFAULTS,
  spellings: {
    ...forEachOf('rangeUpperBound lowBreakpoint highBreakpoint from to', sameNumber),
    ...forEachOf('summaryAxisManualRangeStart summaryAxisManualRangeEnd', sameNumber),
    ...forEachOf('backgroundColor backgroundColor1 backgroundColor2 textColor titleColor', sameColour),
    ...forEachOf('lowColor midColor highColor', sameColour),
    dateGranularity: (live, like) => isUsualBy(live) && isUsualBy(like),
    // The org saves true on a chart that cannot put small groups together.
    expandOthers: (live, _, chart) => live === 'true' && !isSliced(childText(chart, 'chartType') ?? ''),
    // A retrieve may put a comma before a list of record types, which a deploy would refuse.
    value: (live, like, filter) => live === `,${like}` && isRecordTypeColumn(childText(filter, 'column') ?? ''),
  },
  unordered: {
    params: [(node) => childText(node, 'name')],
    ...forEachOf('buckets aggregates customDetailFormulas', [(node: XmlElement) => childText(node, 'developerName')]),
    aggregateTypes: [({ text }) => text],
  },
};

/** A file has no org to leave its columns to, so it has only those that are summarised. */
const withColumns = (spec: ReportSpec): ReportSpec =>
  mapBlocks(spec, (block) => (block.columns ? block : canonicalForXml({ ...block, columns: [] })));

/** Date filters are compared as keys, since XML cannot tell `none` from an absent one. */
const withoutDates = (spec: ReportSpec): XmlElement =>
  encodeWith(
    REPORT,
    TYPE,
    mapBlocks(spec, (block) => ({ ...block, dateFilter: undefined })),
  );

export const reportXml: Required<XmlCodec<ReportSpec>> = {
  type: TYPE,
  directory: 'reports',
  suffix: 'report',
  decode: (root, context) =>
    decodeWith(REPORT, definitionIn(root, TYPE, context), context.file, (keys) =>
      fromManifest({ ...keys, via: 'metadata', folder: context.folder ?? PUBLIC_FOLDER }),
    ),
  asFile: (spec, context) => withAllTime(withColumns(asFile(spec, context))),
  encode: (spec, context) => encodeWith(REPORT, TYPE, context?.live ? spec : reportXml.asFile(spec, context)),
  normalize(live, like, context = {}): ReportSpec {
    if (equal(live, like)) return live;
    const bare = withoutAdditions(live, like, context.typeDefaults ?? (() => undefined));
    const declared = withoutDates(like);
    const held = normalized(withoutDates(bare), declared, EQUIVALENCES);
    const { folder } = live;
    const spec = sameElement(held, declared)
      ? { ...like, folder }
      : reportXml.decode(held, { file: live.label, folder });
    return compact(
      mapBlocks(spec, (block, i) => {
        const [{ dateFilter, columns } = block] = blocksOf(bare)[i] ?? [];
        return { ...block, dateFilter, columns: block.columns ?? columns };
      }),
    );
  },
};
