// The one way that text gets into the page: whatever is not markup already is escaped.

/** A class, so that nothing read from a plan file can pass for it. */
export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | false | undefined | Content[];

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (Array.isArray(content)) return content.map(sourceOf).join('');
  if (content === false || content === undefined) return '';
  return String(content).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

/** A template's line breaks and indentation are dropped. Attributes must be quoted. */
export const html = (parts: TemplateStringsArray, ...contents: Content[]): Markup =>
  new Markup(parts.map((part, i) => part.replace(/\n\s*/g, '') + sourceOf(contents[i])).join(''));
