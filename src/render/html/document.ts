// A page that needs nothing else, and is allowed nothing else.
import { createHash } from 'node:crypto';
import { type Content, html, Markup } from './markup.js';

const hashOf = (source: string): string => `'sha256-${createHash('sha256').update(source).digest('base64')}'`;

/** `styles` and `script` are sfplan's own text, and the only ones that the page's policy lets run. */
export function htmlDocument(title: string, body: Content, styles: string, script: string): string {
  const policy = `default-src 'none'; style-src ${hashOf(styles)}; script-src ${hashOf(script)}; base-uri 'none'; form-action 'none'`;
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
        ${body}
        <script>${new Markup(script)}</script>
      </body>
    </html>`;
  return `${page.source}\n`;
}
