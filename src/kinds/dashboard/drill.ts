// A drill URL names a report as {report/NAME}, since its id differs from org to org.
import { idOf, idRef, isIdRef } from '../../core/address.js';
import type { Rename } from '../../core/kind.js';

const REPORT_ID = /(?<=^|\/)00O[A-Za-z0-9]{12}(?:[A-Z0-5]{3})?(?![A-Za-z0-9])/g;
const REFERENCE = /\{report\/([^{}]+)\}/g;

export const withReferences = (url: string): string => url.replace(REPORT_ID, (id) => `{report/${idRef(id)}}`);

/** A reference that is only an id becomes that id again. */
export const withBareIds = (url: string): string =>
  url.replace(REFERENCE, (whole, name: string) => (isIdRef(name) ? idOf(name) : whole));

export const renameReferences = (url: string, rename: Rename): string =>
  url.replace(REFERENCE, (_, name: string) => `{report/${rename('report', name)}}`);
