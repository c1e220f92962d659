import { SfplanError } from '../core/diagnostics.js';
import type { Plan } from '../core/plan.js';
import type { Planned } from './plan.js';
import type { Session } from './session.js';

export async function withPreviews(_session: Session, _planned: Planned): Promise<Plan> {
  throw new SfplanError('usage', '--preview-data is not available yet.');
}
