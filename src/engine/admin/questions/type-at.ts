// What the resolver is told of each report type in a search.
import { keyOf, kindNameOf, nameOf } from '../../../core/address.js';
import { asText } from '../../../core/json.js';
import { memo, unique } from '../../../core/lists.js';
import type { ReportTypeInfo, Source } from '../../../fields/index.js';
import { typeInfo } from '../../../kinds/report-type/columns.js';
import type { ReportTypeSpec } from '../../../kinds/report-type/spec.js';
import type { ReportType } from '../../../salesforce/report-types.js';
import { typesIn } from './mentions.js';
import { type Definition, keyOfDefinition, keyOfRef, type TypeAt } from './search.js';

export type Clues = {
  /** The org's describes of these report types, by name. */
  describeTypes?(names: string[]): Promise<Map<string, ReportType | undefined>>;
  /** The project's namespace and field files. */
  fields(): Promise<Source>;
};

/** A report names the custom type Name as Name__c. */
const nameInReports = ({ address }: Definition): string => `${nameOf(address)}__c`;

export async function typeLookup(from: Clues, reports: Definition[], types: Definition[]): Promise<TypeAt> {
  const used = unique(reports.flatMap(({ spec }) => typesIn('report', spec).map(({ name }) => name)));
  const [source, describes] = await Promise.all([from.fields(), from.describeTypes?.(used)]);
  const definitions = new Map(types.map((type) => [keyOf(nameInReports(type)), type.spec as ReportTypeSpec]));
  const typeOfReport = new Map(reports.map((report) => [keyOfDefinition(report), asText(report.spec.type)]));
  const infos = new Map<string, ReportTypeInfo>();
  return (definition, { type, report }) => {
    const shown = report && typeOfReport.get(keyOfRef({ type: 'report', name: report }));
    const name = kindNameOf(definition.address) === 'report-type' ? nameInReports(definition) : (type ?? shown ?? '');
    return memo(infos, name, () =>
      typeInfo(name, { definition: definitions.get(keyOf(name)), described: describes?.get(name), source }),
    );
  };
}
