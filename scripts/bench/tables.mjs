// The tables of docs/performance.md. Each row also goes to standard error as it is measured, and a missed target exits 1.

const HEAD = '| Work | Calls | Seconds | Peak MB | Against its target |\n|---|--:|--:|--:|---|';

const round = (value) => Number(value.toFixed(2));
const target = (what, value, bound, met) => ({ text: `${what} ${round(value)} (${bound})`, met });

export const atMost = (what, value, limit) => target(what, value, `at most ${limit}`, value <= limit);
export const atLeast = (what, value, limit) => target(what, value, `at least ${limit}`, value >= limit);

const tables = new Map();

/** Starts a table, and gives the function that adds a row to it. */
export function table(title) {
  tables.set(title, []);
  return (work, { calls, seconds, megabytes }, ...targets) => {
    const verdicts = targets.map(({ text, met }) => (met ? text : `MISSED: ${text}`));
    const line = `| ${[work, calls, seconds.toFixed(2), megabytes?.toFixed(0), verdicts.join('; ')].join(' | ')} |`;
    tables.get(title).push(line);
    console.error(line);
    if (targets.some(({ met }) => !met)) process.exitCode = 1;
  };
}

export function printTables() {
  for (const [title, rows] of tables) if (rows.length > 0) console.log(`\n## ${title}\n\n${HEAD}\n${rows.join('\n')}`);
}
