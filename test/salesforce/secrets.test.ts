import { expect, test } from 'vitest';
import { secrets } from '../../src/salesforce/secrets.js';
import { folder, report, world } from '../support/world.js';

const SECRET = 'sample!se/cr+et &"é%41.';
const each = (text, spell) => [...text].map((letter) => spell(letter.charCodeAt(0))).join('');
const hex = (code, digits = 0) => code.toString(16).padStart(digits, '0');

const ENCODINGS = {
  plain: (text) => text,
  JSON: (text) => JSON.stringify(text).slice(1, -1).replaceAll('/', '\\/').replaceAll('!', '\\u0021'),
  'JSON throughout': (text) => each(text, (code) => `\\u${hex(code, 4).toUpperCase()}`),
  percent: encodeURIComponent,
  'percent in lower case': (text) => [...Buffer.from(text)].map((byte) => `%${hex(byte, 2)}`).join(''),
  XML: (text) => text.replaceAll('&', '&amp;').replaceAll('"', '&quot;').replaceAll('!', '&excl;'),
  'decimal entities': (text) => each(text, (code) => `&#00${code};`),
  'hex entities': (text) => each(text, (code) => `&#x${hex(code)};`),
};

test.each(Object.keys(ENCODINGS))('a secret in %s is hidden, alone or inside any other encoding', (name) => {
  const known = secrets();
  known.add(SECRET);
  for (const [outer, encode] of Object.entries(ENCODINGS)) {
    const echo = encode(ENCODINGS[name](SECRET));
    expect(known.hide(`a\\n%20&lt; ${echo} and ${echo}, z`), outer).toBe('a\\n%20&lt; [redacted] and [redacted], z');
  }
});

test('a form’s spelling and the second half of an access token are hidden, and other text is left as it is', () => {
  const known = secrets();
  for (const secret of [SECRET, '00D000000000001!SampleSampleSample']) known.add(secret);
  expect(known.hide(String(new URLSearchParams({ s: SECRET })))).toBe('s=[redacted]');
  expect(known.hide('00D000000000001 SampleSampleSample')).toBe('00D000000000001 [redacted]');
  const other = '100% \\u00 &#x110000; &nosuch; %e9 \\';
  expect(known.hide(other)).toBe(other);
});

test('a token that the org echoes in an encoding reaches no output', async () => {
  const { org, project } = await world();
  project.declare(folder('Sales'), report('Deals'));
  const token = org.credentials('prod').SFPLAN_PROD_ACCESS_TOKEN;
  const message = Object.values(ENCODINGS)
    .slice(1, 4)
    .map((encode) => encode(token))
    .join(' ');
  org.sim.intercept(
    ({ body }) => body?.reportMetadata && { respond: { status: 400, body: [{ errorCode: 'INVALID', message }] } },
  );
  const { code, all } = await project.tryApply('', { variables: { SFPLAN_PROD_ACCESS_TOKEN: token } });
  expect([code, all]).toEqual([1, expect.stringContaining('[redacted] [redacted] [redacted]')]);
  expect(all).not.toContain(token.slice(-12));
});
