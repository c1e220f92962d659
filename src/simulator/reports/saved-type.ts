import { forbidden } from '../api.js';
import type { Org } from '../org/org.js';
import type { ReportType } from './report-type.js';

/** A saved report outlives its type when a project's extension drops the type. */
export function typeOfSaved(org: Org, name: string): ReportType {
  const type = org.reportTypes.get(name);
  if (!type) throw forbidden(`The report definition is obsolete: its report type ${name} no longer exists.`);
  return type;
}
