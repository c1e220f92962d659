import { fileProblem } from '../core/diagnostics.js';

const MARKS = { 'utf-8': [0xef, 0xbb, 0xbf], 'utf-16le': [0xff, 0xfe], 'utf-16be': [0xfe, 0xff] };

/** The encoding that a byte-order mark names. */
export const markedEncoding = (bytes: Uint8Array): keyof typeof MARKS | undefined =>
  (Object.keys(MARKS) as (keyof typeof MARKS)[]).find((name) => MARKS[name].every((byte, i) => bytes[i] === byte));

/**
 * A file's text, in the encoding of its byte-order mark or else `declared`. Invalid bytes are refused, under `code`.
 * Node's own decoder is right only for Unicode, so a caller that may declare another encoding brings one.
 */
export function decodeText(
  bytes: Uint8Array,
  file: string,
  code: string,
  declared = 'utf-8',
  Decoder = TextDecoder,
): string {
  const encoding = markedEncoding(bytes) ?? declared;
  try {
    return new Decoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const line = new Decoder(encoding).decode(bytes).split('\ufffd')[0]?.split('\n').length;
    throw fileProblem(code, file, `This file is not valid ${encoding.toUpperCase()} text. Save it as UTF-8.`, line);
  }
}
