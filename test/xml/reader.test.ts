import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SfplanError } from '../../src/core/diagnostics.js';
import { parseXml } from '../../src/xml/read.js';
import { childNamed, childText, element } from '../../src/xml/tree.js';
import { writeXml } from '../../src/xml/write.js';

const SAMPLE = `<?xml version="1.0" encoding="UTF-8"?>
<Report xmlns="http://soap.sforce.com/2006/04/metadata" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
    <blockInfo>
        <blockId xsi:nil="true"/>
    </blockInfo>
    <code>007</code>
    <description>Use <b>bold</b> here</description>
    <formula>IF(A &lt; 1.10,
  &quot;a &amp; b&quot;,&#13;
  &apos;\u2028\u0085\ufffd😀&apos;)</formula>
    <name> padded </name>
    <value></value>
</Report>
`;

function problem(source, limits?) {
  try {
    parseXml(source, 'a.xml', limits);
  } catch (thrown) {
    expect(thrown).toBeInstanceOf(SfplanError);
    return thrown.diagnostics[0];
  }
}

test('a document is written back byte for byte', () => {
  const root = parseXml(SAMPLE, 'a.xml');
  expect([childText(root, 'code'), childText(root, 'name'), childNamed(root, 'name').line]).toEqual([
    '007',
    ' padded ',
    11,
  ]);
  expect(writeXml(root)).toBe(SAMPLE);
});

test.each([
  ['a BOM', `\ufeff${SAMPLE}`],
  ['CRLF', SAMPLE.replaceAll('\n', '\r\n')],
  ['tabs', SAMPLE.replaceAll('    ', '\t')],
  ['comments', SAMPLE.replace('007', '0<!-- R & D <!DOCTYPE -->07').replace('<code>', '<!-- x --><code>')],
  ['CDATA', SAMPLE.replace('a &amp; b', '<![CDATA[a & b]]>')],
  ['another prefix for nil', SAMPLE.replaceAll('xsi', 'i')],
  ['UTF-8 bytes', Buffer.from(`\ufeff${SAMPLE}`)],
  ['UTF-16 bytes', Buffer.from(`\ufeff${SAMPLE}`, 'utf16le')],
])('%s changes nothing', (_, source) => {
  expect(writeXml(parseXml(source, 'a.xml'))).toBe(SAMPLE);
});

test('prefixes are resolved, and a long text is read whole', () => {
  const zip = 'QUJD'.repeat(1_000_000);
  const root = parseXml(
    `<s:Envelope xmlns:s="urn:s" xmlns="urn:m"><s:Body><zip>${zip}</zip></s:Body></s:Envelope>`,
    '',
  );
  const body = childNamed(root, 'Body');
  expect([root.name, root.namespace, body.namespace]).toEqual(['Envelope', 'urn:s', undefined]);
  expect(childNamed(body, 'zip')).toMatchObject({ namespace: 'urn:m', text: zip });
});

test.each([
  ['<a>\n<b>\n</a>', 3, 'missing end tag for element b'],
  ['<a>\n\nR & D</a>', 3, '&amp;'],
  ['<a>\n<b>&nbsp;</b></a>', 2, "entity isn't defined: &nbsp;"],
  ['<a>\n&#0;</a>', 2, 'invalid character'],
  ['<a>\n\u0001</a>', 2, 'U+0001'],
  ['<a>\n<b c=d/></a>', 2, 'well-formed'],
  ['<a/>\n<b/>', 2, 'well-formed'],
  ['<a></a></a>', 1, 'well-formed'],
  ['<a>\n<b>', 2, 'missing end tag for element b'],
  ['<a>😀😀😀😀😀\n<b c=d/></a>', 2, 'attribute value'],
  ['<a xmlns:x="urn:x">\n<x:1/></a>', 2, 'declared namespace'],
  ['<a>\n<x:b/></a>', 2, 'well-formed'],
  ['', 1, 'root element'],
  ['\n<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', 2, 'DOCTYPE'],
  [Buffer.from('<a>\n\xe9</a>', 'latin1'), 2, 'UTF-8'],
  [`${'<a>'.repeat(5000)}${'</a>'.repeat(5000)}`, 1, '24 elements deep'],
])('bad input %# is an error with its file and line', (source, line, words) => {
  expect(problem(source)).toMatchObject({ file: 'a.xml', line, message: expect.stringContaining(words) });
});

test('size is limited', () => {
  expect(problem(SAMPLE, { bytes: 100 }).code).toBe('too-large');
  expect(problem(SAMPLE, { tags: 10 }).message).toContain('over 10 tags');
});

test('what XML cannot carry is never written', () => {
  expect(() => writeXml(element('a', 'bell \u0007'))).toThrow('U+0007');
  expect(() => writeXml(element('a><b'))).toThrow('cannot be a name');
});

test('a damaged document is an error, or a tree that can be written and read again', () => {
  const pieces = fc.constantFrom(
    '',
    '<',
    '>',
    '&',
    '"',
    '/',
    '</name>',
    '<!--',
    ']]>',
    '<![CDATA[',
    '<?',
    ':',
    '\0',
    '&#',
  );
  const edits = fc.array(fc.tuple(fc.nat(SAMPLE.length), fc.nat(12), pieces), { minLength: 1, maxLength: 3 });
  const holds = fc.property(edits, (list) => {
    const text = list.reduce((all, [at, cut, piece]) => all.slice(0, at) + piece + all.slice(at + cut), SAMPLE);
    if (problem(text)) return;
    const once = writeXml(parseXml(text, 'a.xml'));
    expect(writeXml(parseXml(once, 'a.xml'))).toBe(once);
  });
  fc.assert(holds, { seed: 13, numRuns: 2000 });
});

test.each([
  ['ISO-8859-1', '\xe9', 'é'],
  ['windows-1252', '\x80', '€'],
])('bytes are read as %s where the XML declares it', (encoding, byte, letter) => {
  const bytes = Buffer.from(`<?xml version="1.0" encoding="${encoding}"?><a>${byte}</a>`, 'latin1');
  expect(parseXml(bytes, 'a.xml').text).toBe(letter);
});
