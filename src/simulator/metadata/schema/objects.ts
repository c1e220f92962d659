import type { Column, DataType, ReportType } from '../../reports/report-type.js';
import { SAMPLE_TYPES } from '../../sample/report-types.js';

/** An object that a custom report type can be built on. */
export interface SampleObject {
  /** The standard report type that holds its records. */
  recordsIn?: string;
  /** Each field's column in that report type, or its data type if it has none. */
  fields: Record<string, string>;
  /** The object that each lookup leads to. */
  lookups: Record<string, string>;
  /** For each relationship, the child object and its lookup to this one. */
  children: Record<string, { object: string; lookup: string }>;
}

const OWNED = { Owner: 'User', CreatedBy: 'User', RecordType: 'RecordType' };
const COMMON = { Id: 'id', CreatedDate: 'datetime', Owner: 'string', CreatedBy: 'string', RecordType: 'picklist' };

const OBJECTS: Record<string, SampleObject> = {
  Account: {
    recordsIn: 'AccountList',
    fields: {
      ...COMMON,
      Id: 'ACCOUNT_ID',
      Name: 'ACCOUNT.NAME',
      Owner: 'USERS.NAME',
      Type: 'TYPE',
      Industry: 'INDUSTRY',
      Rating: 'RATING',
      AnnualRevenue: 'SALES',
      NumberOfEmployees: 'EMPLOYEES',
      BillingState: 'ADDRESS1_STATE',
      CreatedDate: 'CREATED_DATE',
      Phone: 'phone',
    },
    lookups: OWNED,
    children: {
      Cases: { object: 'Case', lookup: 'Account' },
      Contacts: { object: 'Contact', lookup: 'Account' },
      Opportunities: { object: 'Opportunity', lookup: 'Account' },
    },
  },
  Opportunity: {
    recordsIn: 'Opportunity',
    fields: {
      ...COMMON,
      Id: 'OPPORTUNITY_ID',
      Name: 'OPPORTUNITY_NAME',
      Account: 'ACCOUNT_NAME',
      Owner: 'FULL_NAME',
      Amount: 'AMOUNT',
      ExpectedRevenue: 'EXP_AMOUNT',
      Probability: 'PROBABILITY',
      StageName: 'STAGE_NAME',
      Type: 'TYPE',
      LeadSource: 'LEAD_SOURCE',
      RecordType: 'RECORDTYPE',
      IsClosed: 'CLOSED',
      IsWon: 'WON',
      CloseDate: 'CLOSE_DATE',
      CreatedDate: 'CREATED_DATE',
      NextStep: 'NEXT_STEP',
      Regions__c: 'Opportunity.Regions__c',
    },
    lookups: { ...OWNED, Account: 'Account' },
    children: { Deliveries__r: { object: 'Delivery__c', lookup: 'Opportunity__c' } },
  },
  Delivery__c: {
    recordsIn: 'OpportunityCustomEntity$Delivery__c',
    fields: {
      ...COMMON,
      Name: 'Delivery__c.Name',
      Opportunity__c: 'OPPORTUNITY_NAME',
      Status__c: 'Delivery__c.Status__c',
      Hours__c: 'Delivery__c.Hours__c',
      Due__c: 'Delivery__c.Due__c',
    },
    lookups: { ...OWNED, Opportunity__c: 'Opportunity' },
    children: {},
  },
  Contact: {
    fields: {
      ...COMMON,
      Name: 'string',
      LastName: 'string',
      Title: 'string',
      Email: 'email',
      Phone: 'phone',
      Account: 'string',
    },
    lookups: { ...OWNED, Account: 'Account' },
    children: {
      Cases: { object: 'Case', lookup: 'Contact' },
      Opportunities: { object: 'Opportunity', lookup: 'Contact' },
    },
  },
  Case: {
    fields: {
      ...COMMON,
      CaseNumber: 'string',
      Subject: 'string',
      Status: 'picklist',
      Priority: 'picklist',
      Origin: 'picklist',
      Type: 'picklist',
      IsClosed: 'boolean',
      ClosedDate: 'datetime',
      Account: 'string',
      Contact: 'string',
    },
    lookups: { ...OWNED, Account: 'Account', Contact: 'Contact' },
    children: { CaseComments: { object: 'CaseComment', lookup: 'Parent' } },
  },
  CaseComment: { fields: { Id: 'id', CommentBody: 'textarea', CreatedDate: 'datetime' }, lookups: {}, children: {} },
  User: {
    fields: { Id: 'id', Name: 'string', Email: 'email', Username: 'string', IsActive: 'boolean' },
    lookups: {},
    children: {},
  },
  RecordType: { fields: { Id: 'id', Name: 'string', DeveloperName: 'string' }, lookups: {}, children: {} },
};

export const own = <T>(table: Record<string, T> | undefined, key: string): T | undefined =>
  table && Object.hasOwn(table, key) ? table[key] : undefined;

export const sampleObject = (name: string | undefined): SampleObject | undefined => own(OBJECTS, name ?? '');

export const holderOf = (object: SampleObject | undefined): ReportType | undefined =>
  SAMPLE_TYPES.find(({ name }) => name === object?.recordsIn);

/** A field such as `Name` or `Owner.Email`, as a column without a name. Undefined if the object lacks it. */
export function sampleField(objectName: string | undefined, path: string): Omit<Column, 'name'> | undefined {
  const object = sampleObject(objectName);
  const [first = '', ...rest] = path.split('.');
  if (rest.length > 0) return sampleField(own(object?.lookups, first), rest.join('.'));
  const entry = own(object?.fields, first);
  return entry === undefined
    ? undefined
    : (holderOf(object)?.columns.get(entry) ?? { label: first, type: entry as DataType });
}
