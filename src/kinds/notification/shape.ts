import type { Shape } from '../../core/shape.js';

export const shape: Shape = {
  whole: ['schedule'],
  unordered: ['recipients'],
  identifying: { name: 4 },
  leftToOrg: ['extra'],
};
