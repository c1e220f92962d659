import { PUBLIC_FOLDER } from '../../../core/address.js';
import { equal, own } from '../../../core/json.js';
import { isRecordTypeColumn } from '../../../salesforce/record-types.js';
import type { NormalizeContext, XmlCodec } from '../../../xml/codec.js';
import { sameElement } from '../../../xml/data.js';
import { decodeWith, definitionIn, encodeWith } from '../../../xml/lossless.js';
import { type Equivalences, forEachOf, normalized, sameColour, sameNumber } from '../../../xml/normalize.js';
import { childText, type XmlElement } from '../../../xml/tree.js';
import { viaMetadata } from '../../metadata.js';
import { fromManifest } from '../manifest.js';
import { CHART_OPTIONS, USUAL_PARAM } from '../metadata.js';
import type { ReportSpec } from '../spec.js';
import { fromRest } from './from-rest.js';
import { restLosses } from './losses.js';
import { REPORT } from './table.js';

const TYPE = 'Report';

/** The standard filters that let every record through. */
const OPEN_PARAMS = { [USUAL_PARAM]: '1', open: 'all', probability: '>0', terr: 'all' };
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
  // All time, whichever column it is on.
  timeFrameFilter: (node) => node.children.length === 2 && childText(node, 'interval') === 'INTERVAL_CUSTOM',
};

const equivalences = ({ isCheckbox, defaultScope = 'organization' }: NormalizeContext): Equivalences => ({
  defaults: { ...DEFAULTS, scope: defaultScope },
  spellings: {
    ...forEachOf('rangeUpperBound lowBreakpoint highBreakpoint from to', sameNumber),
    ...forEachOf('summaryAxisManualRangeStart summaryAxisManualRangeEnd', sameNumber),
    ...forEachOf('backgroundColor backgroundColor1 backgroundColor2 textColor titleColor', sameColour),
    ...forEachOf('lowColor midColor highColor', sameColour),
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

export const reportXml: Required<XmlCodec<ReportSpec>> = {
  type: TYPE,
  directory: 'reports',
  suffix: 'report',
  decode: (root, context) =>
    decodeWith(REPORT, definitionIn(root, TYPE, context), context.file, (keys) =>
      fromManifest({ ...keys, via: 'metadata', folder: context.folder ?? PUBLIC_FOLDER }),
    ),
  encode: (spec) => encodeWith(REPORT, TYPE, viaMetadata(spec) ? spec : fromRest(spec)),
  normalize(live, like, context = {}): ReportSpec {
    if (!viaMetadata(live) || !viaMetadata(like) || equal(live, like)) return live;
    const declared = reportXml.encode(like);
    const held = normalized(reportXml.encode(live), declared, equivalences(context));
    const { folder } = live;
    return sameElement(held, declared) ? { ...like, folder } : reportXml.decode(held, { file: live.label, folder });
  },
  restLosses,
};
