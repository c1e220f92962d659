// A report that an earlier release read from XML, as the same XML is read now.
import { apiOf } from '../../core/via.js';
import { fromManifest } from './manifest.js';
import { mapBlocks, type ReportSpec } from './spec.js';

/** A file with no date filter was read with no `dateFilter`, and the param `co` as a standard filter. */
export function upgraded(stored: ReportSpec, isFromFile: boolean): ReportSpec {
  if (!apiOf('report', stored).isVerbatim) return stored;
  // What was read from an org may have been put in a manifest's words, where no `dateFilter` is all time.
  const dated = mapBlocks(stored, (block) =>
    isFromFile && block.format !== 'joined' ? { dateFilter: 'none', ...block } : block,
  );
  return fromManifest(dated);
}
