/** A tone class sets --tone and --tint, and whatever is inside draws with them. */
export const STYLES = `
:root {
  color-scheme: light dark;
  --page: #f5f6f8; --card: #fff; --text: #1b2230; --muted: #586275; --rule: #d9dde5;
  --added: #116b38; --added-tint: #e5f6eb; --removed: #b3202b; --removed-tint: #fdecec;
  --changed: #855400; --changed-tint: #fff4d9; --moved: #1c56c2; --moved-tint: #e8f0fe;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #11151c; --card: #1a202a; --text: #e6e9ef; --muted: #9ba6b8; --rule: #333c4b;
    --added: #6bd694; --added-tint: #152e21; --removed: #ff949a; --removed-tint: #381d22;
    --changed: #f0c25e; --changed-tint: #332a14; --moved: #8db7ff; --moved-tint: #192945;
  }
}
:root, .plain { --tone: var(--muted); --tint: var(--card); }
.added, ins { --tone: var(--added); --tint: var(--added-tint); }
.removed, del, #errors { --tone: var(--removed); --tint: var(--removed-tint); }
.changed, #drift, #warnings { --tone: var(--changed); --tint: var(--changed-tint); }
.moved { --tone: var(--moved); --tint: var(--moved-tint); }

* { box-sizing: border-box; }
[hidden] { display: none !important; }
body {
  max-width: 72rem; margin: 0 auto; padding: 1.75rem 1.25rem 4rem; background: var(--page); color: var(--text);
  font: 15px/1.45 system-ui, -apple-system, "Segoe UI", Roboto, Arial, sans-serif; overflow-wrap: anywhere;
}
h1, h2, p, ul, figure { margin: 0; padding: 0; }
ul { list-style: none; }
h1 { font-size: 1.6rem; line-height: 1.2; }
h2 { margin: 1.6rem 0 .55rem; font-size: 1.05rem; }
code { font: .86em ui-monospace, Menlo, Consolas, "Liberation Mono", monospace; }
summary, button { cursor: pointer; }
.verdict { margin-top: .3rem; font-size: 1.05rem; }
.verdict.removed { color: var(--tone); font-weight: 600; }
.note { margin-top: .5rem; color: var(--muted); font-size: .85rem; }
.total { margin-left: .2rem; color: var(--muted); font-weight: 400; }
.card { border: 1px solid var(--rule); border-radius: 8px; background: var(--card); }
:is(#errors, #drift, #warnings) .card { border-left: 4px solid var(--tone); }

nav { display: flex; flex-wrap: wrap; gap: .6rem; margin: 1rem 0 .7rem; }
.tile {
  flex: 1 1 6rem; padding: .55rem .85rem; border: 1px solid var(--rule); border-radius: 8px;
  background: var(--tint); color: var(--tone); font-size: .88rem; text-decoration: none;
}
a.tile { border-color: var(--tone); }
.tile b { display: block; font-size: 1.6rem; line-height: 1.15; }
.badge {
  display: inline-block; flex: none; padding: 0 .5em; border: 1px solid var(--tone); border-radius: 1em;
  background: var(--tint); color: var(--tone); font-size: .78rem; font-weight: 600; text-align: center;
}

.rows > li { display: flex; align-items: baseline; gap: .7rem; padding: .5rem .85rem; }
.rows > li > div { flex: 1; min-width: 0; }
.rows > li + li, .more, .more .rows { border-top: 1px solid var(--rule); }
.rows > li > .badge, summary > .badge { min-width: 5.4rem; }
.more > summary { padding: .5rem .85rem; color: var(--moved); font-weight: 600; }
table { width: 100%; max-width: 44rem; margin-top: .3rem; border-collapse: collapse; table-layout: fixed; font-size: .9rem; }
th, td { padding: .2rem 0 .2rem .5rem; font-weight: 400; font-variant-numeric: tabular-nums; text-align: right; }
th:first-child { padding-left: 0; text-align: left; }
thead { border-bottom: 1px solid var(--rule); color: var(--muted); }

#filters {
  position: sticky; top: 0; z-index: 1; display: flex; flex-wrap: wrap; align-items: center; gap: .5rem;
  padding: .3rem 0; background: var(--page);
}
input, select, button {
  min-width: 0; max-width: 100%; height: 2.3rem; padding: 0 .7rem; border: 1px solid var(--rule); border-radius: 6px;
  background: var(--card); color: inherit; font: inherit;
}
input { flex: 1 1 16rem; }
output { color: var(--muted); font-size: .85rem; }
.change { margin-top: .5rem; }
.change > summary { padding: .55rem .85rem; }
.change > summary :is(.badge, strong) { margin-right: .4rem; }
.change > summary code, .change > summary::marker { color: var(--muted); }
.change[open] > summary { border-bottom: 1px solid var(--rule); }
.change > .lines { padding: .5rem .85rem; }
.change > .saved { padding: 0 .85rem; }
.lines li { display: grid; grid-template-columns: 1.2rem minmax(0, 1fr) minmax(0, 2fr); padding: .16rem 0; font-size: .9rem; }
.lines b { color: var(--tone); }
.subject { padding-right: .8rem; color: var(--muted); }
ins, del { padding: 0 .15em; border-radius: 3px; background: var(--tint); color: var(--tone); }
ins { font-weight: 600; text-decoration: none; }

.boards { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: 1rem; padding: .7rem .85rem .3rem; }
figure { display: flex; flex-direction: column; }
figcaption { margin-bottom: .3rem; color: var(--muted); font-size: .75rem; font-weight: 700; letter-spacing: .06em; text-transform: uppercase; }
.board { display: grid; flex: 1; grid-auto-rows: minmax(19px, auto); align-content: start; padding: 4px; border-radius: 8px; background: var(--page); }
.board.empty { place-content: center; min-height: 4rem; color: var(--muted); }
.widget {
  display: flex; flex-direction: column; min-width: 0; margin: 3px; padding: .35rem .45rem; overflow: hidden;
  border: 2px solid var(--tone); border-radius: 6px; background: var(--tint); font-size: .82rem; line-height: 1.25;
}
.widget.plain { border-color: var(--rule); }
.widget.moved { border-style: dotted; }
.widget.removed { border-style: dashed; }
.widget.removed strong { text-decoration: line-through; }
.widget small { overflow: hidden; color: var(--muted); font-size: .7rem; overflow-wrap: normal; text-overflow: ellipsis; }
.sketch { position: relative; flex: 1; margin: .2rem 0; }
.sketch svg { position: absolute; inset: 0; width: 100%; height: 100%; max-height: 5rem; margin: auto; fill: var(--tone); opacity: .4; }
.marks { display: flex; flex-wrap: wrap; gap: 2px; }
.marks .badge { max-width: 100%; background: var(--tone); color: var(--card); font-size: .7rem; }

@media (max-width: 44rem) {
  body { padding: 1rem .6rem 3rem; }
  h1 { font-size: 1.3rem; }
  .rows > li { flex-direction: column; gap: .2rem; }
  #filters { position: static; }
  input { flex-basis: 100%; font-size: 1rem; }
  select { flex: 1 1 40%; }
  .change > summary code { display: block; margin-top: .2rem; }
  .boards { grid-template-columns: minmax(0, 1fr); padding: .6rem .4rem .2rem; }
  .widget { margin: 2px; padding: .25rem; font-size: .74rem; }
  .widget strong { overflow: hidden; overflow-wrap: normal; text-overflow: ellipsis; }
  table { font-size: .75rem; }
  th:first-child { width: 22%; }
  thead th:last-child { width: 18%; }
  .marks .badge { padding: 0 .3em; font-size: .62rem; }
  .marks [aria-hidden] { display: none; }
  .lines li { grid-template-columns: 1.2rem minmax(0, 1fr); }
  .lines li > :last-child { grid-column: 2; }
}
@media print { #filters { display: none; } .widget, .rows > li { break-inside: avoid; } }
`;
