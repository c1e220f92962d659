// What a kind provides to be read from, and written as, the XML of the Metadata API and of Salesforce DX.
import { type Finding, SfplanError } from '../core/diagnostics.js';
import type { JsonObject } from '../core/json.js';
import type { ReportTypeInfo } from '../fields/index.js';
import type { XmlElement } from './tree.js';

export type EncodeContext = {
  /** The full path of the folder that holds the report with this API name, such as Sales/Forecast. */
  reportFolder?(report: string): string | undefined;
  /** Username of whoever deploys it, so that a running user is always sent. */
  deployer?: string;
  /** The id of the report with this API name, for a drill URL. */
  reportId?(report: string): string | undefined;
  /** The type of the report with this API name. */
  reportType?(report: string): string | undefined;
  /** What is known of a report type, to spell a custom one's columns. */
  typeInfo?(type: string): ReportTypeInfo;
  /**
   * The XML comes from an org or goes to one, so the org knows where each report is.
   * Decoding then gives no widget a `reportFolder`, and encoding uses that key only for a report that the context lacks.
   */
  live?: boolean;
};

export type DecodeContext = Omit<EncodeContext, 'reportId' | 'reportType' | 'typeInfo'> & {
  /** For messages. */
  file: string;
  /** API name of the folder that holds it: the last part of its path. For a folder, its parent, if it has one. */
  folder?: string;
};

export type NormalizeContext = {
  /** What a report type gives a report that says nothing. Where that is unknown: the scope organization, and no dates. */
  typeDefaults?(type: string): { scope?: string; dateColumn?: string } | undefined;
};

export interface XmlCodec<S extends JsonObject = JsonObject> {
  /** The Metadata API's name for the type, which is also the root element. */
  type: string;
  /** The directory of its files: reports, dashboards or reportTypes. */
  directory: string;
  /** A DX file is NAME.SUFFIX-meta.xml. In the Metadata API's layout it is NAME.SUFFIX, and a folder is NAME-meta.xml. */
  suffix: string;
  /** The canonical spec, with references as API names. Throws an SfplanError with file and line if it is not of this type. */
  decode(root: XmlElement, context: DecodeContext): S;
  /** The spec as its file spells it, where no org can be asked. Throws `Untranslatable` rather than guess at a value. */
  asFile?(spec: S, context?: EncodeContext): S;
  /** Unless the context is `live`, this is the XML of `asFile`. */
  encode(spec: S, context?: EncodeContext): XmlElement;
  /** A retrieved spec without what the org adds by itself, and spelled as `like` where the two are known to be equal. */
  normalize?(live: S, like: S, context?: NormalizeContext): S;
}

/** A spec holds values that have no known form in XML. Each finding has a key path, and names it and the value. */
export class Untranslatable extends SfplanError {
  constructor(readonly findings: Finding[]) {
    super(
      'untranslatable',
      findings.map(({ message }) => message).join(' '),
      findings.map(({ severity, code, message }) => ({ severity, code, message })),
    );
  }
}
