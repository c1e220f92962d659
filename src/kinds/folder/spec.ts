import type { JsonObject } from '../../core/json.js';
import type { Shares } from '../../core/shares.js';

/** With no `shares`, they are left alone; an empty map removes them. `xml` is only for export, and no org sees it. */
export type FolderSpec = {
  label: string;
  parent?: string;
  shares?: Shares;
  xml?: JsonObject;
  /** Only its name is known, as of a DX folder with no file. It is made where it is missing, and otherwise left as it is. */
  placeholder?: boolean;
};
