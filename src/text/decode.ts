import { getBOMEncoding, TextDecoder } from '@exodus/bytes/encoding-lite.js';
import { fileProblem } from '../core/diagnostics.js';

/** A file's text, in the encoding of its byte-order mark or else `declared`. Invalid bytes are refused, under `code`. */
export function decodeText(bytes: Uint8Array, file: string, code: string, declared = 'utf-8'): string {
  const encoding = getBOMEncoding(bytes) ?? declared;
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const line = new TextDecoder(encoding).decode(bytes).split('\ufffd')[0]?.split('\n').length;
    throw fileProblem(code, file, `This file is not valid ${encoding.toUpperCase()} text. Save it as UTF-8.`, line);
  }
}
