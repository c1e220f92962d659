import { crc32 } from 'node:zlib';
import { groupingsOf } from '../reports/definition.js';
import type { Cell } from '../reports/report-type.js';
import { type Run, selectRows } from './rows.js';

export const XLSX = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';

const SCHEMAS = 'http://schemas.openxmlformats.org';
const RELATIONSHIPS = `${SCHEMAS}/officeDocument/2006/relationships`;
const SPREADSHEET = `${SCHEMAS}/spreadsheetml/2006/main`;

/** Little-endian fields, each given as its width in bytes and its value. */
function pack(...fields: [2 | 4, number][]): Buffer {
  return Buffer.concat(
    fields.map(([width, value]) => {
      const bytes = Buffer.alloc(width);
      bytes.writeUIntLE(value, 0, width);
      return bytes;
    }),
  );
}

/** A zip archive with nothing compressed and every file dated 1 January 1980. */
function zip(files: Record<string, string>): Buffer {
  const entries: Buffer[] = [];
  const directory: Buffer[] = [];
  let offset = 0;
  for (const [path, content] of Object.entries(files)) {
    const name = Buffer.from(path);
    const data = Buffer.from(`<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n${content}`);
    const format = pack([2, 20], [2, 0], [2, 0], [2, 0], [2, 0x21]);
    const sizes = pack([4, crc32(data)], [4, data.length], [4, data.length], [2, name.length], [2, 0]);
    const entry = Buffer.concat([pack([4, 0x04034b50]), format, sizes, name, data]);
    directory.push(
      Buffer.concat([pack([4, 0x02014b50], [2, 20]), format, sizes, Buffer.alloc(10), pack([4, offset]), name]),
    );
    entries.push(entry);
    offset += entry.length;
  }
  const index = Buffer.concat(directory);
  const count = entries.length;
  return Buffer.concat([
    ...entries,
    index,
    pack([4, 0x06054b50], [4, 0], [2, count], [2, count], [4, index.length], [4, offset], [2, 0]),
  ]);
}

function cellXml(value: Cell): string {
  if (typeof value === 'number') return `<c><v>${value}</v></c>`;
  const escaped = String(value ?? '')
    .replace(/\p{Cc}/gu, ' ')
    .replace(/[<>&]/g, (character) => `&#${character.charCodeAt(0)};`);
  return `<c t="inlineStr"><is><t>${escaped}</t></is></c>`;
}

function relationship(type: string, target: string): string {
  const link = `<Relationship Id="rId1" Type="${RELATIONSHIPS}/${type}" Target="${target}"/>`;
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${link}</Relationships>`;
}

/** One sheet: a heading, then a line for each row with its groupings and its details. */
export function workbook(run: Run): Buffer {
  const fields = [...groupingsOf(run.definition).map(({ name }) => name), ...run.definition.detailColumns].map(
    run.fieldNamed,
  );
  const lines = [
    fields.map(({ label }) => label),
    ...selectRows(run, []).map((cells) => fields.map((field) => field.read(cells))),
  ];
  const sheet = lines.map((line) => `<row>${line.map(cellXml).join('')}</row>`).join('');
  const contentTypes = [
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
    `<Override PartName="/xl/workbook.xml" ContentType="${XLSX}.main+xml"/>`,
    `<Override PartName="/xl/worksheets/sheet1.xml" ContentType="${XLSX.replace(/sheet$/, 'worksheet')}+xml"/>`,
  ];
  const sheets = '<sheets><sheet name="Report" sheetId="1" r:id="rId1"/></sheets>';
  return zip({
    '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types">${contentTypes.join('')}</Types>`,
    '_rels/.rels': relationship('officeDocument', 'xl/workbook.xml'),
    'xl/workbook.xml': `<workbook xmlns="${SPREADSHEET}" xmlns:r="${RELATIONSHIPS}">${sheets}</workbook>`,
    'xl/_rels/workbook.xml.rels': relationship('worksheet', 'worksheets/sheet1.xml'),
    'xl/worksheets/sheet1.xml': `<worksheet xmlns="${SPREADSHEET}"><sheetData>${sheet}</sheetData></worksheet>`,
  });
}
