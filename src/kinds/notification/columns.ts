// The columns that a subscription's conditions measure.
import { asText } from '../../core/json.js';
import { MEASURE, mapSites, mapUnnamed, withOverrides } from '../../fields/places.js';

export const mapColumns = withOverrides((notification, whole, path, change) => {
  const around = { path, report: asText(whole.report) };
  const conditions = mapSites(notification, [['when.#.measure', 'condition', MEASURE]], around, change);
  return mapUnnamed(conditions, around, change, ['overrides']);
});
