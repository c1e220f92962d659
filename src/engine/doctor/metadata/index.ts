import { mapValues } from '../../../core/json.js';
import type { Experiment } from '../lab.js';
import { DEPLOYED_DASHBOARD_EXPERIMENTS } from './dashboards.js';
import { requireMetadataApi } from './jobs.js';
import { DEPLOYED_REPORT_EXPERIMENTS } from './reports.js';
import { TYPE_EXPERIMENTS } from './types.js';

export const METADATA_EXPERIMENTS: Record<string, Experiment> = mapValues(
  { ...TYPE_EXPERIMENTS, ...DEPLOYED_REPORT_EXPERIMENTS, ...DEPLOYED_DASHBOARD_EXPERIMENTS },
  (experiment): Experiment =>
    (lab) =>
      requireMetadataApi(lab).then(() => experiment(lab)),
);
