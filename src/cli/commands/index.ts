import type { Command } from '../command.js';
import { access } from './access.js';
import { apply } from './apply.js';
import { catalog } from './catalog.js';
import { completion } from './completion.js';
import { copy } from './copy.js';
import { destroy } from './destroy.js';
import { diff } from './diff.js';
import { doctor } from './doctor.js';
import { drift } from './drift.js';
import { exportCommand } from './export.js';
import { forget } from './forget.js';
import { history } from './history.js';
import { impact } from './impact.js';
import { importCommand } from './import.js';
import { init } from './init.js';
import { list } from './list.js';
import { plan } from './plan.js';
import { promote } from './promote.js';
import { pull } from './pull.js';
import { refresh } from './refresh.js';
import { render } from './render.js';
import { replace } from './replace.js';
import { rollback } from './rollback.js';
import { run } from './run.js';
import { show } from './show.js';
import { simulate } from './simulate.js';
import { test } from './test.js';
import { types } from './types.js';
import { unlock } from './unlock.js';
import { uses } from './uses.js';
import { validate } from './validate.js';

/** In the order that help lists them. */
export const COMMANDS: Command[] = [
  init,
  validate,
  render,
  plan,
  apply,
  show,
  importCommand,
  exportCommand,
  promote,
  diff,
  drift,
  pull,
  list,
  uses,
  impact,
  replace,
  access,
  catalog,
  copy,
  history,
  rollback,
  forget,
  unlock,
  destroy,
  run,
  refresh,
  test,
  types,
  doctor,
  simulate,
  completion(() => COMMANDS),
];
