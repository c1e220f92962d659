import { PUBLIC_FOLDER } from '../../../core/address.js';
import { compact, equal, own } from '../../../core/json.js';
import { isRecordTypeColumn } from '../../../salesforce/record-types.js';
import type { NormalizeContext, XmlCodec } from '../../../xml/codec.js';
import { sameElement } from '../../../xml/data.js';
import { decodeWith, definitionIn, encodeWith } from '../../../xml/lossless.js';
import { type Equivalences, forEachOf, normalized, sameColour, sameNumber } from '../../../xml/normalize.js';
import { childText, type XmlElement } from '../../../xml/tree.js';
import { viaMetadata } from '../../metadata.js';
import { fromManifest } from '../manifest.js';
import { CHART_OPTIONS, isSliced } from '../metadata.js';
import { blocksOf, mapBlocks, type ReportSpec } from '../spec.js';
import { OPEN_PARAMS, withoutAdditions } from './additions.js';
import { withAllTime } from './all-time.js';
import { fromRest } from './from-rest.js';
import { restLosses } from './losses.js';
import { REPORT } from './table.js';

const TYPE = 'Report';

const CHECKBOX: Record<string, string> = { true: '1', false: '0' };

const DEFAULTS: Equivalences['defaults'] = {
  ...Object.fromEntries(
    Object.values(CHART_OPTIONS).flatMap(([name, , usual]) => (usual === undefined ? [] : [[name, String(usual)]])),
  ),
  ...forEachOf('showDetails showGrandTotal showSubTotals', 'true'),
  ...forEachOf('columnToColumn isUnlocked isCrossBlock useOther isExtendedColumn', 'false'),
  ...forEachOf('showChanges reverseColors showCurrentDate isSmartTotalDisabled', 'false'),
  axisBinding: 'y',
  dateGranularity: ({ text }) => text === 'Day' || text === 'None',
  description: '',
  language: 'en_US',
  nullTreatment: 'n',
  value: '',
  params: (node) =>
    node.children.length === 2 && own(OPEN_PARAMS, childText(node, 'name') ?? '') === childText(node, 'value'),
};

const equivalences = ({ isCheckbox }: NormalizeContext): Equivalences => ({
  defaults: DEFAULTS,
  spellings: {
    ...forEachOf('rangeUpperBound lowBreakpoint highBreakpoint from to', sameNumber),
    ...forEachOf('summaryAxisManualRangeStart summaryAxisManualRangeEnd', sameNumber),
    ...forEachOf('backgroundColor backgroundColor1 backgroundColor2 textColor titleColor', sameColour),
    ...forEachOf('lowColor midColor highColor', sameColour),
    // The org saves true on a chart that cannot put small groups together.
    expandOthers: (live, _, chart) => live === 'true' && !isSliced(childText(chart, 'chartType') ?? ''),
    value(live, like, filter) {
      // A retrieve may put a comma before a list of record types, which a deploy would refuse.
      if (live === `,${like}` && isRecordTypeColumn(childText(filter, 'column') ?? '')) return true;
      const [held, declared] = [live, like].map((text) => own(CHECKBOX, text.toLowerCase()) ?? text);
      return filter.name === 'criteriaItems' && held === declared && !!isCheckbox?.(childText(filter, 'column') ?? '');
    },
  },
  unordered: {
    params: [(node) => childText(node, 'name')],
    ...forEachOf('buckets aggregates customDetailFormulas', [(node: XmlElement) => childText(node, 'developerName')]),
    aggregateTypes: [({ text }) => text],
  },
});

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
  encode: (spec) => encodeWith(REPORT, TYPE, withAllTime(viaMetadata(spec) ? spec : fromRest(spec))),
  normalize(live, like, context = {}): ReportSpec {
    if (!viaMetadata(live) || !viaMetadata(like) || equal(live, like)) return live;
    const bare = withoutAdditions(live, like, context.typeDefaults ?? (() => undefined));
    const declared = withoutDates(like);
    const held = normalized(withoutDates(bare), declared, equivalences(context));
    const { folder } = live;
    const spec = sameElement(held, declared)
      ? { ...like, folder }
      : reportXml.decode(held, { file: live.label, folder });
    return compact(mapBlocks(spec, (block, i) => ({ ...block, dateFilter: blocksOf(bare)[i]?.[0].dateFilter })));
  },
  restLosses,
};
