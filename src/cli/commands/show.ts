import type { Command } from '../command.js';
import { maxLength, PLAN_FORMATS, printPlan } from '../plans.js';

export const show: Command<{ maxLength?: number }> = {
  usage: 'show <file>',
  summary: 'render a saved plan, offline',
  formats: PLAN_FORMATS,
  options: [maxLength()],
  examples: ['show prod.plan', 'show prod.plan --format html > plan.html'],
  async run(cli, flags, [file = '']) {
    const { readPlan } = await import('../../engine/plan/plan-file.js');
    await printPlan(cli, readPlan(cli.path(file), file), flags.maxLength);
    return 0;
  },
};
