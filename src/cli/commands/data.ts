import type { Command } from '../command.js';

/** The commands that run reports and dashboards, or ask an org about itself. */
export const DATA_COMMANDS: Command[] = [];
