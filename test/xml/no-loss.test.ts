import { readFileSync } from 'node:fs';
import { DOMParser } from '@xmldom/xmldom';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { SfplanError } from '../../src/core/diagnostics.js';
import { hasXsd, outline, refusedBySchema, roundTrip, XSD } from '../support/xml.js';
import { CONTEXT, SAMPLES, xmlOf } from './samples.js';

function expectNoLoss(source) {
  const trip = roundTrip(source, CONTEXT);
  expect(trip.errors, trip.yaml).toEqual([]);
  expect(trip.spec, trip.yaml).toEqual(trip.decoded);
  expect(outline(trip.xml), trip.yaml).toEqual(outline(source));
  return trip;
}

test.each(Object.entries(SAMPLES))(
  'the sample %s goes through a manifest and loses nothing',
  (_, [type, data, hasXml]) => {
    const { yaml, xml } = expectNoLoss(xmlOf(type, data));
    expect(/\bxml:/.test(yaml), yaml).toBe(hasXml);
    expect(roundTrip(xml, CONTEXT).xml).toBe(xml);
  },
);

describe.skipIf(!hasXsd)("against Salesforce's schema", () => {
  test('the samples are written in a form that it accepts', async () => {
    const written = Object.entries(SAMPLES).map(([name, [type, data]]) => [
      name,
      roundTrip(xmlOf(type, data), CONTEXT).xml,
    ]);
    const control = xmlOf('ReportFolder', { colour: 'red' });
    expect(Object.keys(await refusedBySchema({ ...Object.fromEntries(written), control }))).toEqual(['control']);
  });

  test('the samples hold every element that it has', () => {
    const schema = new DOMParser().parseFromString(readFileSync(XSD, 'utf8'), 'text/xml');
    const below = (node, tag) => [...node.getElementsByTagName(`xsd:${tag}`)];
    const local = (name) => name.split(':')[1];
    const types = new Map(below(schema, 'complexType').map((node) => [node.getAttribute('name'), node]));
    const unseen = new Set([...types.values()].flatMap((node) => below(node, 'element')));
    function visit(type, data) {
      const node = types.get(type);
      if (!node || !data) return;
      for (const base of below(node, 'extension')) visit(local(base.getAttribute('base')), data);
      for (const child of below(node, 'element')) {
        const value = data[child.getAttribute('name')];
        if (value === undefined) continue;
        unseen.delete(child);
        for (const item of [value].flat()) visit(local(child.getAttribute('type')), item);
      }
    }
    for (const [type, data] of Object.values(SAMPLES)) visit(type, data);
    expect(types.size).toBeGreaterThan(30);
    expect([...unseen].map((node) => node.getAttribute('name'))).toEqual([]);
  });
});

/** Every map in the data, the data itself included. */
const mapsIn = (data) =>
  data && typeof data === 'object'
    ? [...(Array.isArray(data) ? [] : [data]), ...Object.values(data).flatMap(mapsIn)]
    : [];

test.each(Object.entries(SAMPLES))('an element from a later release survives anywhere in %s', (_, [type, data]) => {
  for (const i of mapsIn(data).keys()) {
    const copy = JSON.parse(JSON.stringify(data));
    mapsIn(copy)[i].nextYear = { code: ['007', ''], inner: { nil: null, valueOf: ' a ' } };
    expectNoLoss(xmlOf(type, copy));
  }
});

test('attributes, other namespaces and text among elements survive', () => {
  const odd =
    '<chart kind="a&#10;b"><chartType>Pie</chartType></chart><x:note xmlns:x="urn:x" x:by="me">a <x:b>b</x:b> c</x:note>';
  const { xml } = expectNoLoss(xmlOf(...SAMPLES.historical).replace('<format>', `${odd}<format>`));
  expect(xml).toContain('<note xmlns="urn:x" x:by="me" xmlns:x="urn:x">a <b>b</b> c</note>');
});

const TEXTS = [
  '',
  ' ',
  '007',
  '1.10',
  '1e3',
  '-0',
  'true',
  'null',
  '~',
  ' a ',
  'a\nb',
  'a\r\n',
  '${A}',
  '$${',
  'a,"b',
  'a/b',
  '/',
];
const WORDS = [
  'count',
  'Count',
  'RowCount',
  'sum(A)',
  'f(',
  'x!A',
  'all',
  'grandTotal',
  'ABCDEF',
  'valueOf',
  '__proto__',
  'co',
  'g2',
];
const NAMES = [
  'None',
  'Noop',
  'between',
  'Bar',
  'LineCumulative',
  'FlexTable',
  'RichText',
  'MultiBlock',
  'number',
  '{report/A}',
];

test('a generated definition loses nothing, however untidy it is', () => {
  const text = fc.oneof(
    fc.constantFrom(...TEXTS, ...WORDS, ...NAMES, null),
    fc.string({ unit: 'grapheme', maxLength: 4 }),
  );
  const edit = fc.tuple(
    fc.nat(),
    fc.nat(),
    fc.constantFrom('remove', 'remove', 'set', 'set', 'set', 'repeat', 'reverse'),
    text,
  );
  // Without these, a file is no definition at all, and reading it is an error.
  const vital = ['name', 'title', 'label', 'baseObject', 'reportType', 'dashboardType', 'runningUser'];
  const holds = fc.property(
    fc.constantFrom(...Object.keys(SAMPLES)),
    fc.array(edit, { minLength: 1, maxLength: 8 }),
    (name, edits) => {
      const [type, data] = JSON.parse(JSON.stringify(SAMPLES[name]));
      for (const [n, m, action, value] of edits) {
        const maps = mapsIn(data);
        const map = maps[n % maps.length];
        const keys = Object.keys(map).filter((key) => map !== data || !vital.includes(key));
        const key = keys[m % keys.length];
        if (!key) continue;
        const items = [map[key]].flat();
        map[key] = { remove: undefined, set: value, repeat: [...items, items[0]], reverse: items.toReversed() }[action];
      }
      expectNoLoss(xmlOf(type, JSON.parse(JSON.stringify(data))));
    },
  );
  fc.assert(holds, { seed: Number(process.env.SEED ?? 13), numRuns: Number(process.env.RUNS ?? 400) });
});

test.each([
  ['Report', { name: 'A' }, 'does not say its type'],
  ['Report', { name: ['A', 'B'], reportType: 'T' }, 'does not say its label'],
  ['Dashboard', { title: 'A', dashboardType: 'Anyone' }, 'whose data'],
  ['Dashboard', { title: 'A', runningUser: 'viewer' }, 'whose data'],
  ['Dashboard', { title: 'A', runningUser: ['a@example.com', 'b@example.com'] }, 'whose data'],
  ['ReportFolder', {}, 'no name'],
])('a %s with %j is refused', (type, data, words) => {
  expect(() => roundTrip(xmlOf(type, data))).toThrow(SfplanError);
  expect(() => roundTrip(xmlOf(type, data))).toThrow(words);
});

test('a report with 1,331 columns and a type with 5,000 fields need nothing special', () => {
  const fields = (count, more) => Array.from({ length: count }, (_, i) => ({ field: `Field${i}__c`, ...more }));
  const sections = { columns: fields(5000, { checkedByDefault: false, table: 'Account' }), masterLabel: 'All' };
  for (const source of [
    xmlOf('Report', { ...SAMPLES.joined[1], columns: fields(1331, { aggregateTypes: 'Sum' }) }),
    xmlOf('ReportType', { ...SAMPLES.reportType[1], sections }),
  ])
    expect(expectNoLoss(source).yaml).not.toContain('xml:');
});
