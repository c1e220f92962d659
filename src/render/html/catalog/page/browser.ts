// The only file that touches the browser. It has a tsconfig.json of its own, as the DOM's types clash with Node's.
import { type App, hrefOf, routeOf } from './route.js';

const element = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;
const [view, browse, menu] = [element('view'), element('browse'), element('menu')];
const search = element('search') as HTMLInputElement;

const isSearching = (): boolean => routeOf(location.hash).kind === 'search';
const results = (): HTMLElement[] => [...view.querySelectorAll<HTMLElement>('.entry > a')];

/** Marks the link to this view, or to its folder, and unfolds the folders around it. */
function markInNavigation(address: string): void {
  browse.querySelector('[aria-current]')?.removeAttribute('aria-current');
  const link = browse.querySelector(`a[href="${CSS.escape(hrefOf(address))}"]`);
  link?.setAttribute('aria-current', 'page');
  for (let at = link?.closest('details'); at; at = at.parentElement?.closest('details')) at.open = true;
}

function draw(app: App): void {
  const { title, body, under, said = '' } = app.viewAt(routeOf(location.hash));
  view.innerHTML = body.source;
  document.title = [title, app.title].filter(Boolean).join(' · ');
  element('said').textContent = said;
  menu.setAttribute('aria-expanded', 'false');
  markInNavigation(under);
}

/** After a link, Back or Forward, and at the start. */
function arrive(app: App): void {
  if (!isSearching()) search.value = '';
  else if (search.value !== routeOf(location.hash).name) search.value = routeOf(location.hash).name;
  draw(app);
  scrollTo(0, history.state?.scrolled ?? 0);
}

/** A search is one step in the history, however many keys it took. */
function onTyping(app: App): void {
  const href = hrefOf(`search/${search.value}`);
  if (isSearching()) history.replaceState(null, '', href);
  else history.pushState(null, '', href);
  arrive(app);
}

function onKey(event: KeyboardEvent): void {
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
  const stops = isSearching() ? [search, ...results()] : [];
  const at = stops.indexOf(event.target as HTMLElement);
  if (event.key === '/' && event.target !== search) {
    search.focus();
    search.select();
  } else if (event.key === 'ArrowDown' && at >= 0) stops[at + 1]?.focus();
  else if (event.key === 'ArrowUp' && at > 0) stops[at - 1]?.focus();
  else if (event.key === 'Enter' && at === 0) stops[1]?.click();
  else return;
  event.preventDefault();
}

/** "Show all" keeps the reader's place in the list. Any other link starts at the top, and Back returns to here. */
function onClick(app: App, event: MouseEvent): void {
  const link = (event.target as Element).closest<HTMLAnchorElement>('a[href^="#"]');
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  const isInPlace = routeOf(link.hash).showsAll;
  history.replaceState({ scrolled: scrollY }, '', isInPlace ? link.hash : undefined);
  menu.setAttribute('aria-expanded', 'false');
  if (!isInPlace) return;
  event.preventDefault();
  const place = [...view.querySelectorAll('a')].indexOf(link);
  arrive(app);
  view.querySelectorAll('a')[place]?.focus({ preventScroll: true });
}

/** A very large catalogue's JSON is gzipped, in base64. */
function unpacked(base64: string): Promise<string> {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'))).text();
}

export async function start(appOf: (json: string) => App): Promise<void> {
  const data = element('data').textContent ?? '';
  const app = appOf(data.startsWith('{') ? data : await unpacked(data));
  history.scrollRestoration = 'manual';
  browse.innerHTML = app.navigation.source;
  search.addEventListener('input', () => onTyping(app));
  addEventListener('keydown', onKey);
  addEventListener('click', (event) => onClick(app, event));
  addEventListener('hashchange', () => {
    arrive(app);
    (isSearching() ? search : view).focus({ preventScroll: true });
  });
  element('skip').addEventListener('click', () => view.focus());
  menu.addEventListener('click', () =>
    menu.setAttribute('aria-expanded', String(menu.getAttribute('aria-expanded') !== 'true')),
  );
  arrive(app);
  // Once the first view is on the screen, so that neither it nor the first key waits for the index.
  requestAnimationFrame(() => setTimeout(app.prepareSearch));
}
