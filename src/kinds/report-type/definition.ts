// A custom type's tables and columns as an org has them, which only the Metadata API gives.
import type { Org } from '../../salesforce/org.js';
import { customTypeOf } from '../report/spec.js';
import type { ReportTypeSpec } from './spec.js';

/** `type` is as a report names it. Undefined if the org has no file for it, as for historical trending. */
export function definitionIn(org: Org, type: string): Promise<ReportTypeSpec | undefined> {
  return org.cached(`definition of report type ${type}`, async () => {
    const [{ retrieve }, { parseXml }, { reportTypeXml }] = await Promise.all([
      import('../../salesforce/metadata.js'),
      import('../../xml/read.js'),
      import('./xml.js'),
    ]);
    const name = customTypeOf(type) ?? type;
    const file = `${name}.${reportTypeXml.suffix}`.toLowerCase();
    const { files } = await retrieve(org, [{ type: reportTypeXml.type, name }], (other) => other === file);
    const bytes = files.get(file);
    return bytes && reportTypeXml.decode(parseXml(bytes, file), { file });
  });
}
