// `replace` over the XML of public projects.
import { cpSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadCodecs } from '../../../src/dx/codecs.js';
import { readTree, readXml } from '../../../src/dx/read.js';
import { listXml, openXml } from '../../../src/dx/slot-files.js';
import { anyOf } from '../../../src/engine/impact/repository.js';
import { resolve, sameObject } from '../../../src/fields/index.js';
import { replace } from '../../../src/index.js';
import { slotsOfManifest } from '../../../src/kinds/slots/in-manifest.js';
import { slotsOfXml } from '../../../src/kinds/slots/in-xml.js';
import { runs } from '../../support/depth.js';
import { filesIn } from '../../support/dx.js';
import { SHARED, scratch } from '../../support/world.js';

const DX = join(SHARED, 'dx');
const PROJECTS = existsSync(DX) ? readdirSync(DX).filter((name) => !name.endsWith('.md')) : [];

// These hold words for people, or the names of objects and report types.
const NO_FIELD =
  /<(description|displayNameOverride|masterLabel|table|baseObject|relationship|relatedTable)>|<reportType>[^@]*</;

/** Each custom field that a column names with its object. */
async function customFieldsIn(tree) {
  const { files } = openXml(tree, (await listXml(tree)).files, anyOf(['__']));
  const slots = files.flatMap(({ items }) => items[0].slots).filter(({ holds }) => holds === 'column');
  const steps = slots.flatMap(({ names, object }) =>
    names.flatMap((name) => resolve(name, {}, object)?.route.steps ?? []),
  );
  // Where nothing gives the object, any name will do: each such use has to be listed.
  const fields = steps
    .filter(({ name }) => name.endsWith('__c'))
    .map(({ object = 'Unknown__c', name }) => `${object}.${name}`);
  return [...new Set(fields)].filter((field) => !field.includes('%'));
}

// A file with no test at all fails.
if (PROJECTS.length === 0) test.skip('needs ../shared/dx');

describe.each(PROJECTS)('%s', (name) => {
  test('XML has the slots that its manifest has', async () => {
    const tree = { dir: join(DX, name), shown: '.' };
    const named = (slots) =>
      new Set(
        slots.flatMap(({ holds, names, object, columns = [] }) =>
          names.flatMap((one) => {
            if (holds === 'column') return resolve(one) && one.includes('__') ? `${object} ${one}` : [];
            return holds === 'user' || one === ''
              ? []
              : `${holds} ${one.replace(/^report\/(.*\/)?/, '')} ${[...new Set(columns)]}`;
          }),
        ),
      );
    for (const { kind, file, spec } of readTree(tree, await loadCodecs()).items.filter(
      (item) => item.file && item.spec,
    ))
      expect(named(slotsOfXml(readXml(tree, file.path))), file.path).toEqual(named(slotsOfManifest(kind, spec)));
  });

  test('a new name and back gives the same bytes, and each mention that stays is listed', {
    timeout: 600_000,
  }, async () => {
    const dir = scratch();
    cpSync(join(DX, name), dir, { recursive: true });
    const original = filesIn(dir);
    const fields = await customFieldsIn({ dir, shown: '.' });
    const stride = Math.ceil(fields.length / runs(2, fields.length));
    for (const column of fields.filter((_, i) => i % stride === 0)) {
      const [object, field] = column.split('.');
      const other = `${object}.${field.replace(/__c$/, '_Next__c')}`;
      const { edits, unsettled } = await replace({ dir, dx: '.', column, with: other });
      expect(edits.length + unsettled.length, column).toBeGreaterThan(0);

      const listed = new Set(unsettled.map(({ file, line }) => `${file}:${line}`));
      const mention = new RegExp(`[\\w.$*%]*(?<![\\w%])${field.slice(0, -1)}[cr]\\b[\\w.$*]*`, 'g');
      const stays = Object.entries(filesIn(dir)).flatMap(([file, text]) =>
        (file.match(/\.(report|dashboard)/) && text.includes(field.slice(0, -1)) ? text.split('\n') : []).flatMap(
          (line, i, lines) => {
            if (!line.match(mention)) return [];
            const table = /<table>(.*)</.exec(lines[i + 1] ?? '')?.[1];
            const related =
              lines
                .slice(i)
                .join('')
                .match(/^(?:(?!<crossFilters>).)*?<relatedTable>(\w+)/s)?.[1] ??
              /<relatedTable>(\w+)/.exec(lines[i - 1] ?? '')?.[1];
            const isOthers = (text) =>
              resolve(table ? `${table}$${text}` : text, {}, related).route.steps.every(
                (step) => step.name !== field || (step.object && !sameObject(step.object, object, field)),
              );
            const isExplained =
              NO_FIELD.test(line) || listed.has(`${file}:${i + 1}`) || (line.match(mention) ?? []).every(isOthers);
            return isExplained ? [] : `${file}:${i + 1} ${line.trim()}`;
          },
        ),
      );
      expect(stays, column).toEqual([]);
      await replace({ dir, dx: '.', column: other, with: column });
    }
    expect(filesIn(dir)).toEqual(original);
  });
});
