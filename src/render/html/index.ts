// A plan as one page that needs nothing else, and is allowed nothing else.
import { createHash } from 'node:crypto';
import type { Plan } from '../../core/plan.js';
import { planTitle } from '../sections.js';
import { changeList } from './changes.js';
import type { GridStyles } from './grid.js';
import { type Content, html, Markup } from './markup.js';
import { adoptions, forgotten, heading, overview } from './overview.js';
import { SCRIPT } from './script.js';
import { STYLES } from './styles.js';

const hashOf = (source: string): string => `'sha256-${createHash('sha256').update(source).digest('base64')}'`;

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
  const policy = `default-src 'none'; style-src ${hashOf(styles)}; script-src ${hashOf(SCRIPT)}; base-uri 'none'; form-action 'none'`;
  const page = html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="${new Markup(policy)}">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>${title}</title>
        <style>${new Markup(styles)}</style>
      </head>
      <body>
        ${header}
        <main>${sections}</main>
        <script>${new Markup(SCRIPT)}</script>
      </body>
    </html>`;
  return `${page.source}\n`;
}
