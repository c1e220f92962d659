// A plan as one page.
import type { Plan } from '../../core/plan.js';
import { planTitle } from '../sections.js';
import { changeList } from './changes.js';
import { htmlDocument } from './document.js';
import type { GridStyles } from './grid.js';
import { type Content, html, type Markup } from './markup.js';
import { adoptions, forgotten, heading, overview } from './overview.js';
import { SCRIPT } from './script.js';
import { STYLES } from './styles.js';

export const renderHtml = (plan: Plan): string =>
  htmlPage(planTitle(plan), heading(plan), (styles) => [
    overview(plan),
    changeList(plan, styles),
    adoptions(plan),
    forgotten(plan),
  ]);

export function htmlPage(title: string, header: Markup, body: (styles: GridStyles) => Content): string {
  const gridStyles: GridStyles = new Map();
  const sections = body(gridStyles);
  const styles = STYLES + [...gridStyles.values()].join('\n');
  return htmlDocument(title, html`${header}<main>${sections}</main>`, styles, SCRIPT);
}
