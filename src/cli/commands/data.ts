import type { Command } from '../command.js';
import { doctor } from './doctor.js';
import { refresh } from './refresh.js';
import { run } from './run.js';
import { test } from './test.js';
import { types } from './types.js';

/** The commands that run reports and dashboards, or ask an org about itself. */
export const DATA_COMMANDS: Command[] = [run, refresh, test, types, doctor];
