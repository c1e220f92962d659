// What a deploy refuses or overrides in a dashboard, though the XML has a place for it.
import { error, type Finding, warning } from '../../core/diagnostics.js';
import { asObject, asText, type JsonObject } from '../../core/json.js';
import type { Path } from '../../core/path.js';
import { mapsIn } from '../shared.js';
import { writtenLayout } from './layout.js';
import type { Written } from './manifest.js';
import { takesPhotos } from './metadata.js';
import { showsReport, type Widget } from './spec.js';

/** Errors for the settings that XML can hold and a deploy refuses. */
export function* checkDeployable(dashboard: JsonObject): Generator<Finding> {
  for (const [i, widget] of mapsIn(dashboard.widgets)) {
    if (widget.type === 'flexTable' && widget.maxRows !== undefined) {
      const message =
        "Salesforce refuses to deploy maxRows on a flexTable. Remove it, and give the widget's report a sortBy and a limit.";
      yield error('invalid-widget', ['widgets', i, 'maxRows'], message);
    }
    if (asObject(widget.options).showChatterPhotos === true && !takesPhotos(widget as Widget)) {
      const message =
        'A deploy takes showChatterPhotos only on a table, or a bar chart that is not grouped or stacked. Remove it.';
      yield error('invalid-widget', ['widgets', i, 'options', 'showChatterPhotos'], message);
    }
  }
}

/** Warnings for the options that a deploy takes, and saves otherwise. */
function* checkOverridden({ type, options }: JsonObject, path: Path): Generator<Finding> {
  const { showValues, combineSmallGroups, groupByType } = asObject(options);
  if (showValues === true && String(groupByType).startsWith('stacked')) {
    const message = 'Salesforce shows no values on a stacked chart, so showValues has no effect. Remove it.';
    yield warning('invalid-widget', [...path, 'options', 'showValues'], message);
  }
  if (combineSmallGroups === true && !['pie', 'donut', 'funnel'].includes(String(type))) {
    const message =
      'Only a pie, donut or funnel puts small groups together, so combineSmallGroups has no effect. Remove it.';
    yield warning('invalid-widget', [...path, 'options', 'combineSmallGroups'], message);
  }
}

export function* checkForMetadata(dashboard: JsonObject): Generator<Finding> {
  yield* checkDeployable(dashboard);
  const isClassic = writtenLayout((dashboard as Written).layout).classic;
  for (const [i, widget] of mapsIn(dashboard.widgets)) {
    const path = ['widgets', i];
    yield* checkOverridden(widget, path);
    if (isClassic && Number(asObject(widget.at).column) > 2)
      yield error('invalid-widget', [...path, 'at'], 'A classic layout has columns 0, 1 and 2. Move this widget left.');
    if (widget.groupSorts && mapsIn(widget.groupBy).some(([, item]) => item.order ?? item.sortBy ?? item.inheritSort))
      yield error(
        'invalid-widget',
        [...path, 'groupSorts'],
        'Sort groupings in groupBy or in groupSorts, not in both.',
      );
    if (
      widget.autoSelect === true &&
      (widget.measures || widget.groupBy) &&
      showsReport({ type: asText(widget.type) })
    ) {
      const message = 'Salesforce refuses autoSelect beside measures or groupBy. Remove it.';
      yield warning('invalid-widget', [...path, 'autoSelect'], message);
    }
  }
}
