export type Secrets = { add(secret: string | undefined): void; hide(text: string, shortest?: number): string };

type Span = [start: number, end: number];

/** `decode` gives the text that one escape stands for. */
type Escaping = { pattern: RegExp; decode(written: string): string };

const JSON_ESCAPES: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };
const ENTITIES = new Map(
  `amp& lt< gt> quot" apos' excl! num# dollar$ percnt% lpar( rpar) ast* plus+ comma, period. sol/ colon: semi; equals= quest? commat@ bsol\\ lowbar_`
    .split(' ')
    .map((entry) => [entry.slice(0, -1), entry.slice(-1)]),
);

function decodeEntity(entity: string): string {
  const name = entity.slice(1, -1).toLowerCase();
  if (!name.startsWith('#')) return ENTITIES.get(name) ?? entity;
  const code = Number(name.replace('#', '0'));
  return code <= 0x10ffff ? String.fromCodePoint(code) : entity;
}

const ESCAPINGS: Escaping[] = [
  {
    pattern: /\\(?:u[\da-fA-F]{4}|x[\da-fA-F]{2}|[^ux])/g,
    decode: (written) =>
      written.length > 2
        ? String.fromCharCode(Number.parseInt(written.slice(2), 16))
        : (JSON_ESCAPES[written.slice(1)] ?? written.slice(1)),
  },
  {
    pattern: /%[0-7][\da-f]|%[c-f][\da-f](?:%[89ab][\da-f]){1,3}/gi,
    decode: (written) => Buffer.from(written.replaceAll('%', ''), 'hex').toString(),
  },
  { pattern: /&(?:#\d{1,8}|#x[\da-f]{1,8}|[a-z]{2,6});/gi, decode: decodeEntity },
];

// Escapings nest: a URL inside an HTML page inside a JSON string.
const DEEPEST = 3;

/** For each position in the decoded text, and for its end, the position in `text`. */
function positionsIn(text: string, { pattern, decode }: Escaping): number[] {
  const positions: number[] = [];
  let at = 0;
  for (const { 0: written, index } of text.matchAll(pattern)) {
    while (at < index) positions.push(at++);
    positions.push(...Array<number>(decode(written).length).fill(index));
    at += written.length;
  }
  while (at <= text.length) positions.push(at++);
  return positions;
}

function spansOf(text: string, wanted: string[], depth: number): Span[] {
  const spans: Span[] = [];
  for (const secret of wanted)
    for (let at = text.indexOf(secret); at >= 0; at = text.indexOf(secret, at + secret.length))
      spans.push([at, at + secret.length]);
  for (const escaping of depth > 0 ? ESCAPINGS : []) {
    const decoded = text.replace(escaping.pattern, escaping.decode);
    const found = decoded === text ? [] : spansOf(decoded, wanted, depth - 1);
    const positions = found.length > 0 ? positionsIn(text, escaping) : [];
    for (const [start, end] of found) spans.push([positions[start] ?? 0, positions[end] ?? text.length]);
  }
  return spans;
}

/** Remembers each credential, so that a server which echoes one cannot get it printed or stored. */
export function secrets(): Secrets {
  const known = new Set<string>();
  return {
    add(secret) {
      if (!secret) return;
      // A form writes a space as +. An access token is the org's id, a !, and the part that opens the org.
      const afterOrgId = /^00D\w{12,15}!(.{16,})$/.exec(secret)?.[1] ?? secret;
      for (const spelling of [secret, secret.replaceAll(' ', '+'), afterOrgId]) known.add(spelling);
    },
    hide(text, shortest = 4) {
      const wanted = [...known].filter((secret) => secret.length >= shortest);
      let hidden = '';
      let shownFrom = 0;
      for (const [start, end] of spansOf(text, wanted, DEEPEST).sort(([a], [b]) => a - b)) {
        if (start >= shownFrom) hidden += `${text.slice(shownFrom, start)}[redacted]`;
        shownFrom = Math.max(shownFrom, end);
      }
      return hidden + text.slice(shownFrom);
    },
  };
}
