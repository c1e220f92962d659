import type { Shape } from '../../core/shape.js';

export const shape: Shape = { identifying: { field: 4, relationship: 4, label: 3 } };
