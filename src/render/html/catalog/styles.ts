/** What the catalogue adds to the plan page's styles. */
export const CATALOG_STYLES = `
body {
  display: grid; grid-template-columns: 17rem minmax(0, 1fr); align-content: start; column-gap: 2rem;
  max-width: 90rem; padding-top: 0;
}
html { scroll-padding-top: 5rem; }
a { color: var(--moved); text-decoration: none; }
a:hover { text-decoration: underline; }
:focus-visible { outline: 2px solid var(--moved); outline-offset: 1px; }
main:focus-visible { outline: none; }
h1, a, bdi { unicode-bidi: isolate; }
h3 { margin: .9rem 0 .4rem; font-size: .92rem; }
small, .muted { color: var(--muted); }
small { font-size: .84rem; }
.icon { flex: none; width: 1rem; height: 1rem; fill: none; stroke: var(--muted); stroke-width: 1.4; stroke-linecap: round; stroke-linejoin: round; }
.unseen, #skip:not(:focus) { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }

body > header {
  position: sticky; top: 0; z-index: 2; display: flex; grid-column: 1 / -1; align-items: center; gap: 2rem;
  height: 4rem; border-bottom: 1px solid var(--rule); background: var(--page);
}
#skip:focus { position: absolute; }
#home { flex: 0 0 17rem; overflow: hidden; color: inherit; font-size: 1.05rem; font-weight: 700; text-overflow: ellipsis; white-space: nowrap; }
#search { max-width: 40rem; }
#menu { display: none; }

#browse {
  position: sticky; top: 4rem; display: block; align-self: start; max-height: calc(100vh - 4rem); margin: 0;
  padding: 1rem 2px; overflow-y: auto; font-size: .9rem;
}
#browse h2 { margin: 1.1rem .5rem .25rem; color: var(--muted); font-size: .72rem; letter-spacing: .06em; text-transform: uppercase; }
#browse a { display: flex; flex: 1; align-items: center; gap: .45rem; min-width: 0; padding: .25rem .5rem; border-radius: 6px; color: inherit; }
#browse a:hover { background: var(--card); text-decoration: none; }
#browse a[aria-current] { background: var(--moved-tint); color: var(--moved); font-weight: 600; }
#browse bdi { flex: 1; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
#browse .total { font-size: .8rem; font-variant-numeric: tabular-nums; }
.tree li { position: relative; }
.tree ul { margin-left: .9rem; }
#browse .tree a { margin-left: 1.2rem; padding-left: .3rem; }
.tree summary { position: absolute; top: 0; left: 0; width: 1.3rem; padding: .25rem 0 .25rem .4rem; overflow: hidden; color: var(--muted); white-space: nowrap; }

main { min-width: 0; padding-top: 1.3rem; }
.trail { display: flex; flex-wrap: wrap; align-items: center; gap: .1rem .4rem; margin-bottom: .3rem; color: var(--muted); font-size: .86rem; }
.title { display: flex; flex-wrap: wrap; align-items: center; gap: .4rem .6rem; }
.title .button { margin-left: auto; }
.lead { max-width: 48rem; margin-top: .45rem; white-space: pre-line; }
h2 + .note { margin: -.35rem 0 .6rem; }
.button { padding: .35rem .8rem; border: 1px solid var(--rule); border-radius: 6px; background: var(--card); font-size: .88rem; font-weight: 600; }
.alert { margin: .9rem 0; padding: .55rem .85rem; border-left: 4px solid var(--tone); }
main > .alert:first-child { margin-top: 0; }
.tiles { display: flex; flex-wrap: wrap; gap: .6rem; margin-top: 1rem; }
h2 + .tiles { margin-top: 0; }
.tile { flex-basis: 8rem; }
a.tile.plain { border-color: var(--rule); }
a.tile.plain b { color: var(--text); }
a.tile:hover, a.tile[aria-current] { box-shadow: 0 0 0 1px var(--tone); border-color: var(--tone); text-decoration: none; }
.split { display: grid; grid-template-columns: minmax(0, 1.7fr) minmax(0, 1fr); column-gap: 1.25rem; }
.card + .card { margin-top: .6rem; }
.listed { margin-top: .9rem; }
.card > p { padding: .5rem .85rem; }
.rows > li { flex-direction: row; gap: .6rem; }
.rows > li > .icon { position: relative; top: .17rem; }
.entry > a { font-weight: 600; }
.entry > small { flex-basis: 100%; }
.brief { display: -webkit-box; overflow: hidden; -webkit-box-orient: vertical; -webkit-line-clamp: 1; }
.entry { display: flex; flex-wrap: wrap; align-items: baseline; justify-content: space-between; gap: 0 .6rem; }
.flags { display: flex; flex-wrap: wrap; gap: .25rem; }
.rest { display: block; padding: .5rem .85rem; font-weight: 600; }
.card .rest { border-top: 1px solid var(--rule); }

dl { margin: 0; }
dl > div { display: grid; grid-template-columns: 7.5rem minmax(0, 1fr); gap: .1rem .8rem; padding: .5rem .85rem; }
dl > div + div { border-top: 1px solid var(--rule); }
dt { color: var(--muted); }
dd { margin: 0; }
dd li + li, dd :is(ul, small) + ul { margin-top: .35rem; }
dd ol { margin: 0; padding-left: 1.3rem; }
dd ol ::marker { color: var(--muted); }
aside dl > div { display: block; font-size: .92rem; }
aside dt { font-size: .8rem; }
.chips { display: flex; flex-wrap: wrap; gap: .3rem; }
.chips > li { margin: 0; padding: .05rem .5rem; border: 1px solid var(--rule); border-radius: 5px; font-size: .9rem; }
.value { padding: .05em .35em; border-radius: 4px; background: color-mix(in srgb, var(--rule) 55%, transparent); }
.scrolls { overflow-x: auto; }
.scrolls table { max-width: none; margin: 0; table-layout: auto; }
.scrolls :is(th, td) { min-width: 8rem; padding: .4rem .85rem; text-align: left; vertical-align: baseline; }
.scrolls tbody tr + tr { border-top: 1px solid var(--rule); }
.scrolls tbody small { display: block; }

.card > .board { margin: .5rem; grid-auto-rows: minmax(22px, auto); }
.widget { border-width: 1px; font-size: .88rem; }
.widget small { font-size: .76rem; }
.widget .sketch { min-height: 1.1rem; }
.widget.plain svg { fill: var(--moved); }
.widget.removed strong { text-decoration: none; }

@media (max-width: 68rem) { .split { display: block; } }
@media (max-width: 50rem) {
  body { display: block; }
  body > header { position: static; flex-wrap: wrap; gap: .5rem; height: auto; padding: .7rem 0; }
  #home { flex: 1 1 0; }
  #search { flex-basis: 100%; order: 1; max-width: none; }
  #menu { display: block; }
  #browse { position: static; max-height: none; border-bottom: 1px solid var(--rule); font-size: 1rem; }
  header:has([aria-expanded=false]) + #browse { display: none; }
  dl > div { grid-template-columns: minmax(0, 1fr); }
  .title .button { margin-left: 0; }
  .scrolls table { font-size: .85rem; }
}
@media (max-width: 44rem) {
  .card > .board { margin: .25rem; grid-auto-rows: minmax(14px, auto); }
  .widget { font-size: .74rem; }
  .widget small { font-size: .68rem; }
}
@media print { body { display: block; } #browse, #search, #menu { display: none; } }
`;
