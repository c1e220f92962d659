// The baseline for import and export: reads each XML file below a directory, parses it, and keeps nothing.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DOMParser } from '@xmldom/xmldom';

const [dir] = process.argv.slice(2);
const files = readdirSync(dir, { recursive: true }).filter((file) => file.endsWith('.xml'));
for (const file of files) new DOMParser().parseFromString(readFileSync(join(dir, file), 'utf8'), 'text/xml');
console.log(`Parsed ${files.length} files.`);
