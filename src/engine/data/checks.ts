// One report's checks, or one dashboard's widgets, put to the test.
import { messageOf } from '../../core/diagnostics.js';
import { equal } from '../../core/json.js';
import type { Check, Totals } from '../../core/plan.js';
import { inWords } from '../../core/words.js';
import { forOneRun, runSaved } from '../../salesforce/report-runs.js';
import { type Allowance, isOverLimit } from './allowance.js';
import { inRestTerms, savedDefinition, writtenDefinition } from './definition.js';
import { type Finder, type Found, savedId } from './find.js';
import { refreshDashboard } from './refresh.js';
import { decodeResult, grandTotals } from './result.js';
import { readDashboard } from './run-dashboard.js';
import { requireRunnable, totalling, unsavedMetadata, unsavedTotals } from './unsaved.js';
import type { WidgetResult } from './widgets.js';

export type TestResult = {
  address: string;
  check: string;
  status: 'passed' | 'failed' | 'skipped';
  /** The grand total that a report's check was held against. */
  value?: number | null;
  message?: string;
};

type Verdict = Omit<TestResult, 'address' | 'check'>;

const unanswered = (thrown: unknown): Verdict => ({
  status: isOverLimit(thrown) ? 'skipped' : 'failed',
  message: messageOf(thrown),
});

function checkName({ measure, min, max }: Check): string {
  if (min !== undefined && max !== undefined) return `${measure} is from ${min} to ${max}`;
  return min === undefined ? `${measure} is at most ${max}` : `${measure} is at least ${min}`;
}

function judge({ measure, min, max }: Check, { totals }: Totals): Verdict {
  const total = totals.find((one) => one.measure === measure);
  if (!total) return { status: 'failed', message: `The report that ran has no measure ${measure}.` };
  const { value } = total;
  if (value === null) return { status: 'failed', value, message: 'It has no value.' };
  const holds = value >= (min ?? value) && value <= (max ?? value);
  return holds ? { status: 'passed', value } : { status: 'failed', value, message: `It is ${value}.` };
}

async function totalsOf({ orgIndex }: Finder, found: Found, live: boolean): Promise<Totals> {
  const saved = found.id || live ? await savedDefinition(orgIndex, found) : undefined;
  if (!saved || !live)
    return unsavedTotals(
      orgIndex.org,
      await unsavedMetadata(orgIndex, await writtenDefinition(orgIndex, found, saved?.spec)),
    );
  requireRunnable(saved.spec);
  const needed = totalling(saved.raw);
  const isEnough = Object.entries(needed).every(([key, value]) => equal(value, saved.raw[key]));
  const changes = isEnough ? undefined : forOneRun(saved.raw, needed);
  return grandTotals(decodeResult(await runSaved(orgIndex.org, savedId(found), false, changes)));
}

/** One run serves all of a report's checks. */
export async function testReport(
  finder: Finder,
  declared: Found,
  runs: Allowance,
  live: boolean,
): Promise<TestResult[]> {
  async function verdicts(): Promise<(index: number) => Verdict> {
    const found = await inRestTerms(finder.orgIndex, declared);
    const { onlySaved, isAsApplied, resource } = found;
    if (onlySaved && !isAsApplied && !live)
      return () => ({ status: 'skipped', message: `${onlySaved} Apply it, or test with --live.` });
    const totals = await runs(() => totalsOf(finder, found, live || onlySaved !== undefined));
    return (i) => judge(resource?.checks?.[i] as Check, totals);
  }
  const verdictOn = await verdicts().catch((thrown) => () => unanswered(thrown));
  return (declared.resource?.checks ?? []).map((check, i) => ({
    address: declared.address,
    check: checkName(check),
    ...verdictOn(i),
  }));
}

function judgeWidgets(widgets: WidgetResult[]): Verdict {
  const having = (status: WidgetResult['status']): WidgetResult[] => widgets.filter((one) => one.status === status);
  const said = (some: WidgetResult[]): string => some.map(({ title, message }) => `"${title}": ${message}`).join(' ');
  if (having('error').length > 0) return { status: 'failed', message: said(having('error')) };
  const note = (words: string, some: WidgetResult[]): string[] =>
    some.length > 0
      ? [`${words} ${inWords(some.map(({ title }) => `"${title}"`))}, so an error there may not show before a refresh.`]
      : [];
  const unseen = [
    ...note(
      'No data yet for',
      having('stale').filter(({ result }) => !result),
    ),
    ...note(
      'Out-of-date data for',
      having('stale').filter(({ result }) => result),
    ),
  ].join(' ');
  return { status: 'passed', message: `${said(having('warning'))} ${unseen}`.trim() || undefined };
}

/** With `refreshes`, a dashboard whose missing data or errors may date from before a change is refreshed first. */
export async function testDashboard(
  finder: Finder,
  found: Found,
  reads: Allowance,
  refreshes?: Allowance,
): Promise<TestResult> {
  const read = async (): Promise<WidgetResult[]> => (await reads(() => readDashboard(finder, found, {}))).widgets;
  async function verdict(): Promise<Verdict> {
    const widgets = await read();
    if (!refreshes || widgets.every(({ status }) => status === 'ok')) return judgeWidgets(widgets);
    await refreshes(() => refreshDashboard(finder.session, found.address, savedId(found)));
    return judgeWidgets(await read());
  }
  return { address: found.address, check: 'no widget is in error', ...(await verdict().catch(unanswered)) };
}
