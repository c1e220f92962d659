import { own } from '../../core/json.js';
import type { Shape } from '../../core/shape.js';

const SHORT_FORMS = { bands: ['options', 'breakPoints'], columns: ['options', 'tableColumns'] };

export const shape: Shape = {
  whole: ['at', 'runAs', 'breakPoints', 'tableColumns'],
  keyByKey: ['options', 'filterColumns', 'style'],
  unordered: ['widgets'],
  identifying: { column: 4, name: 4, report: 4, header: 3, title: 3, label: 3, page: 3, text: 3, image: 3, at: 2 },
  position: 'at',
  // A widget of unknown form is never an earlier state of one that sfplan understands.
  mayPair: (a, b) => !('at' in a) || (a.type === undefined) === (b.type === undefined),
  leftWhenRemoved: ['options'],
  neverLeft: ['breakPoints', 'tableColumns', 'flexTableType'],
  inSpec: (path) => (path[0] === 'widgets' ? path.flatMap((step) => own(SHORT_FORMS, String(step)) ?? step) : path),
  leftToOrg: ['extra'],
  together: [['widgets', 'layout']],
  implied: ['at'],
};
