import type { Actor } from '../org/org.js';
import type { FilterOption } from './definition.js';

/** Whose data a dashboard shows, and the option chosen for each of its filters. */
export interface View extends Actor {
  options: (FilterOption | undefined)[];
}
