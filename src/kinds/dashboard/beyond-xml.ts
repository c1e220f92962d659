// What REST carries and the XML has no place for: a chart's reference lines, and the labels of a filter's options.
import { asList } from '../../core/json.js';
import type { Loss } from '../../core/kind.js';
import type { BeyondXml } from '../kind.js';
import { valueToApi } from '../values.js';
import type { DashboardFilter, DashboardSpec, Widget } from './spec.js';

const referenceLines = ({ options, header, title }: Widget, i: number): Loss[] =>
  asList(options?.referenceLineValues).length > 0
    ? [
        {
          path: `widgets[${i}].options.referenceLineValues`,
          words: `the reference lines of widget ${(header ?? title) ? `"${header ?? title}"` : i + 1}`,
        },
      ]
    : [];

/** An org may give an option its own value as a label, which is no label at all. */
const optionLabels = ({ options = [] }: DashboardFilter, i: number): Loss[] =>
  options.flatMap(({ label, value = '' }, j) =>
    label && label !== value && label !== valueToApi(value)
      ? [{ path: `filters[${i}].options[${j}].label`, words: `the label "${label}" of a filter option` }]
      : [],
  );

export const beyondXml: BeyondXml<DashboardSpec> = {
  suspected: ({ filters }) => (filters?.length ? 'any labels of its filter options' : undefined),
  found: ({ widgets = [], filters = [] }) => [...widgets.flatMap(referenceLines), ...filters.flatMap(optionLabels)],
};
