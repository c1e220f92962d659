// `uses --column` over definitions in the Metadata API's form.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { columnsIn } from '../src/engine/admin/questions/mentions.js';
import { reportXml } from '../src/kinds/report/xml/index.js';
import { parseXml } from '../src/xml/read.js';
import { SHARED } from './support/world.js';

const DX = join(SHARED, 'dx');

test.skipIf(!existsSync(DX))('every column that a real report file names is found', () => {
  const files = readdirSync(DX, { recursive: true }).filter((file) => /\.report(-meta\.xml)?$/.test(file));
  const missed = files.flatMap((file) => {
    const text = readFileSync(join(DX, file), 'utf8');
    const spec = reportXml.decode(parseXml(text, file), { file });
    const found = columnsIn('report', spec).map(({ name }) => name);
    const named = text
      .replace(/<!--.*?-->/gs, '')
      .matchAll(/<(field|column|sourceColumnName|dateColumn|primaryTableColumn|groupingColumn|sortColumn)>([^<]+)</g);
    return [...named]
      .filter(([, , name]) => !/^(B\d#)?(RowCount|FORMULA\d+)$/.test(name))
      .filter(([, , name]) => !found.some((one) => one === name || one.endsWith(`.${name}`)))
      .map(([, element, name]) => `${file} ${element} ${name}`);
  });
  expect(files.length).toBeGreaterThan(100);
  expect(missed).toEqual([]);
});
