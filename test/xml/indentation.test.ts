import { expect, test } from 'vitest';
import { parseXml } from '../../src/xml/read.js';

const shape = ({ name, text, children, line }) => [name, line, children.length > 0 ? children.map(shape) : text];

test.each([
  ['between elements is dropped', '<b>\n  <c>1</c>\n </b>\n <b/>', '[["b",2,[["c",3,"1"]]],["b",5,""]]'],
  ['that is a whole value stays', '<b>\n </b>\n <b>\n <!-- <c>\n <d> --></b>', '[["b",2,"\\n "],["b",4,"\\n "]]'],
  ['in CDATA stays', '<b><![CDATA[</c>\n <d>]]></b>', '[["b",2,"</c>\\n <d>"]]'],
  [
    'among text stays',
    '<b>\n <c>1</c>\n <c/>x</b>',
    '[["b",2,[["#text",null,"\\n "],["c",3,"1"],["#text",null,"\\n "],["c",4,""],["#text",null,"x"]]]]',
  ],
])('indentation %s', (_, inside, expected) => {
  expect(JSON.stringify(parseXml(`<a>\n ${inside}\n</a>`, 'a.xml').children.map(shape))).toBe(expected);
});
