// A text widget holds a Quill delta as JSON, escaped as a JavaScript string and then as HTML.

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', '#39': "'", apos: "'" };
const CONTROLS: Record<string, string> = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f' };

/** The delta as plain JSON. Undefined where the content is not escaped as it must be. */
export function deltaOf(content: string): string | undefined {
  if (content.includes('"')) return undefined;
  const script = content.replace(/&(amp|lt|gt|quot|#39|apos);/g, (_, name: string) => ENTITIES[name] ?? '');
  if (script.replace(/\\./gs, '').includes('"')) return undefined;
  const json = script.replace(/\\(?:u([0-9A-Fa-f]{4})|(.))/gs, (_, hex: string | undefined, character: string) =>
    hex ? String.fromCharCode(Number.parseInt(hex, 16)) : (CONTROLS[character] ?? character),
  );
  try {
    return Array.isArray(JSON.parse(json)) ? json : undefined;
  } catch {
    return undefined;
  }
}

export function contentOf(delta: string): string {
  return delta
    .replace(/[\\"'/]/g, '\\$&')
    .replace(/[^ -~]/g, (character) => `\\u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`)
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;')
    .replaceAll('"', '&quot;')
    .replaceAll("'", '&#39;');
}
