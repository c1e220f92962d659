import type { Shape } from '../../core/shape.js';

export const shape: Shape = {
  keyByKey: ['options', 'show', 'standardFilters', 'buckets', 'formulas', 'rowFormulas'],
  identifying: { column: 4, name: 4, measure: 4, label: 3 },
  leftWhenRemoved: ['options'],
  leftToOrg: ['columns', 'extra', 'currency', 'division'],
  together: [['filters', 'filterLogic']],
  implied: ['format'],
};
