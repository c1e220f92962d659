import { SfplanError } from '../../core/diagnostics.js';
import type { Plan } from '../../core/plan.js';
import type { Imported } from '../../engine/import/import.js';
import type { Promotion } from '../../engine/promote/promote.js';
import { renderImported, renderPruned } from '../../render/imported.js';
import { renderJson } from '../../render/printable.js';
import { type Command, option } from '../command.js';
import {
  type ApplyFlags,
  applyOptions,
  maxLength,
  PLAN_FORMATS,
  printApplied,
  printPlan,
  runApply,
  savedAdvice,
} from '../plans.js';
import { preferOption, type SelectionFlags, selectionFrom, selectionOptions, viaOption } from '../selection.js';

type Flags = SelectionFlags &
  ApplyFlags &
  Pick<Promotion, 'exact' | 'prune'> & { from: string; to: string; out?: string; shares: boolean; maxLength?: number };

// With memory to spare, V8 would let the heap grow to four times what a large promotion holds. And having seen one
// large answer's XML nodes survive, it would make those of every small file in old space, where they are slow to free.
const HEAP_FLAGS = '--heap-growing-percent=200 --no-allocation-site-pretenuring';

export const promote: Command<Flags> = {
  usage: 'promote',
  summary: 'import a selection from one org, then plan and apply it to another',
  formats: PLAN_FORMATS,
  options: [
    option('--from <env>', 'the environment to read; it is never written').makeOptionMandatory(),
    option('--to <env>', 'the environment to apply to').makeOptionMandatory(),
    ...selectionOptions(),
    viaOption(),
    preferOption(),
    option('--out <file>', 'save the plan for `apply FILE`, and write to no org').conflicts(['expectDigest']),
    option('--no-shares', 'leave shares as they are, in the files and in the target'),
    option('--exact', 'refuse unless the target would get just what the source holds'),
    option('--prune', 'also remove what was promoted earlier and is gone from the source'),
    ...applyOptions(),
    maxLength(),
  ],
  examples: [
    'promote --from uat --to prod --dashboard Revenue_Overview',
    'promote --from uat --to prod --folder Revenue --no-shares --auto-approve',
    'promote --from uat --to prod --all --exact --prune --out prod.plan --format markdown',
  ],
  async run(cli, flags) {
    const { prune, out } = flags;
    const isText = cli.format === 'text';
    if (!out && !isText && cli.format !== 'json')
      throw new SfplanError('usage', `--format ${cli.format} shows a saved plan, so it needs --out FILE.`);
    const outPath = out && cli.outPath(out);
    (await import('node:v8')).setFlagsFromString(HEAP_FLAGS);
    const engine = await import('../../engine/promote/promote.js');
    // In any other format, standard output is one document.
    const [stream, colours] = isText ? [cli.terminal.stdout, cli.colours] : [cli.terminal.stderr, cli.messageColours];
    const next = 'The files are left for you to commit, with the merge base in sfplan.base/.';
    const onImported = (imported: Imported): void =>
      stream.write(`${renderImported(imported, colours, [next], prune)}\n`);
    const [from, to, selection] = [cli.workspace(flags.from), cli.workspace(flags.to), await selectionFrom(flags)];
    const promotion: Promotion = { ...flags, from, selection, noShares: !flags.shares, onImported };

    if (!outPath) {
      const result = await runApply(cli, to, flags, (target, options) => engine.promote(target, promotion, options));
      const code = printApplied(cli, result);
      stream.write(renderPruned(result, colours));
      return code;
    }
    const { writeFile } = await import('../../manifest/files.js');
    const save = (plan: Plan): Promise<void> => writeFile(outPath, renderJson(plan));
    const result = await engine.planPromotion(to, promotion, { ...flags, targets: flags.target }, save);
    if (cli.format === 'json') cli.result(result, () => '');
    else await printPlan(cli, result.plan, flags.maxLength);
    stream.write(renderPruned(result, colours));
    cli.say(savedAdvice(to, result.plan, String(out)));
    return result.ok ? 0 : 1;
  },
};
