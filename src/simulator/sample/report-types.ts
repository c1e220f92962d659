import {
  byName,
  type Cells,
  type Column,
  type DataType,
  type ReportType,
  type StandardFilter,
} from '../reports/report-type.js';
import {
  ACCOUNT_TYPES,
  accountRows,
  DEAL_TYPES,
  deliveryRows,
  INDUSTRIES,
  LEAD_SOURCES,
  opportunityRows,
  RATINGS,
  RECORD_TYPES,
  STAGES,
  STATUSES,
  trendRows,
} from './rows.js';

const column = (name: string, label: string, type: DataType = 'string'): Column => ({ name, label, type });
const picklist = (name: string, label: string, values: string[]): Column => ({ name, label, type: 'picklist', values });
const lookup = (name: string, label: string, idPrefix: string): Column => ({ name, label, type: 'string', idPrefix });

export function blankType(name: string): ReportType {
  return {
    name,
    label: name,
    category: 'Other Reports',
    historical: false,
    columns: new Map(),
    defaultColumns: [],
    scopes: ['organization', 'user', 'team'],
    standardFilters: new Map(),
    related: new Map(),
    rows: () => [],
  };
}

const status: StandardFilter = {
  label: 'Opportunity Status',
  choices: [
    { name: 'all', label: 'Any', keeps: () => true },
    { name: 'open', label: 'Open', keeps: (cells) => !cells.CLOSED },
    { name: 'closed', label: 'Closed', keeps: (cells) => cells.CLOSED === true },
    { name: 'closedwon', label: 'Closed Won', keeps: (cells) => cells.WON === true },
  ],
};

const probability: StandardFilter = {
  label: 'Probability',
  choices: [
    // Despite its name, this one keeps every row.
    { name: '>0', label: 'All', keeps: () => true },
    ...[90, 80, 70, 60, 50, 40, 30, 20, 10].flatMap((bound) => [
      { name: `gt${bound}`, label: `> ${bound}%`, keeps: (cells: Cells) => Number(cells.PROBABILITY) > bound },
      { name: `lt${bound}`, label: `< ${bound}%`, keeps: (cells: Cells) => Number(cells.PROBABILITY) < bound },
    ]),
  ],
};

const activity = byName([column('Subject', 'Subject'), picklist('Status', 'Status', STATUSES)]);

const opportunities: ReportType = {
  ...blankType('Opportunity'),
  label: 'Opportunities',
  category: 'Opportunities',
  columns: byName([
    column('OPPORTUNITY_ID', 'Opportunity ID', 'id'),
    lookup('OPPORTUNITY_NAME', 'Opportunity Name', '006'),
    lookup('ACCOUNT_NAME', 'Account Name', '001'),
    lookup('FULL_NAME', 'Opportunity Owner', '005'),
    column('AMOUNT', 'Amount', 'currency'),
    column('EXP_AMOUNT', 'Expected Revenue', 'currency'),
    column('PROBABILITY', 'Probability (%)', 'percent'),
    picklist('STAGE_NAME', 'Stage', STAGES),
    picklist('TYPE', 'Type', DEAL_TYPES),
    picklist('LEAD_SOURCE', 'Lead Source', LEAD_SOURCES),
    { ...picklist('RECORDTYPE', 'Opportunity Record Type', RECORD_TYPES), recordTypeOf: 'Opportunity' },
    column('CLOSED', 'Closed', 'boolean'),
    column('WON', 'Won', 'boolean'),
    column('CLOSE_DATE', 'Close Date', 'date'),
    column('CREATED_DATE', 'Created Date', 'datetime'),
    column('FISCAL_QUARTER', 'Fiscal Period'),
    column('AGE', 'Age', 'int'),
    column('NEXT_STEP', 'Next Step'),
    picklist('ACCOUNT_TYPE', 'Account Type', ACCOUNT_TYPES),
    picklist('INDUSTRY', 'Industry', INDUSTRIES),
    column('SALES', 'Annual Revenue', 'currency'),
    { ...column('Opportunity.Regions__c', 'Regions', 'multipicklist'), values: ['East', 'West'] },
  ]),
  defaultColumns: [
    'FULL_NAME',
    'ACCOUNT_NAME',
    'OPPORTUNITY_NAME',
    'STAGE_NAME',
    'AMOUNT',
    'PROBABILITY',
    'CLOSE_DATE',
    'TYPE',
  ],
  dateColumn: 'CLOSE_DATE',
  ownerColumn: 'FULL_NAME',
  standardFilters: new Map(Object.entries({ open: status, probability })),
  related: new Map([['Activity', activity]]),
  rows: opportunityRows,
};

const accounts: ReportType = {
  ...blankType('AccountList'),
  label: 'Accounts',
  category: 'Accounts & Contacts',
  columns: byName([
    column('ACCOUNT_ID', 'Account ID', 'id'),
    lookup('ACCOUNT.NAME', 'Account Name', '001'),
    lookup('USERS.NAME', 'Account Owner', '005'),
    picklist('TYPE', 'Type', ACCOUNT_TYPES),
    picklist('INDUSTRY', 'Industry', INDUSTRIES),
    picklist('RATING', 'Rating', RATINGS),
    column('SALES', 'Annual Revenue', 'currency'),
    column('EMPLOYEES', 'Employees', 'int'),
    column('ADDRESS1_STATE', 'Billing State/Province'),
    column('CREATED_DATE', 'Created Date', 'datetime'),
    column('LAST_UPDATE', 'Last Modified Date', 'date'),
  ]),
  defaultColumns: ['USERS.NAME', 'ACCOUNT.NAME', 'TYPE', 'RATING', 'LAST_UPDATE', 'ADDRESS1_STATE'],
  dateColumn: 'CREATED_DATE',
  ownerColumn: 'USERS.NAME',
  related: new Map([
    ['Activity', activity],
    ['Contact', byName([column('Title', 'Title')])],
    ['Opportunity', byName([picklist('StageName', 'Stage', STAGES), column('Amount', 'Amount', 'currency')])],
  ]),
  rows: accountRows,
};

const deliveries: ReportType = {
  ...blankType('OpportunityCustomEntity$Delivery__c'),
  label: 'Opportunities with Deliveries',
  category: 'Opportunities',
  columns: byName([
    lookup('OPPORTUNITY_NAME', 'Opportunity Name', '006'),
    lookup('Delivery__c.Name', 'Delivery Name', 'a00'),
    picklist('Delivery__c.Status__c', 'Status', STATUSES),
    column('Delivery__c.Hours__c', 'Hours', 'double'),
    column('Delivery__c.Due__c', 'Due', 'date'),
  ]),
  defaultColumns: ['OPPORTUNITY_NAME', 'Delivery__c.Name'],
  dateColumn: 'Delivery__c.Due__c',
  rows: deliveryRows,
};

const trend: ReportType = {
  ...blankType('OpportunityHistoricalTrend__c'),
  label: 'Opportunities with Historical Trending',
  category: 'Opportunities',
  historical: true,
  columns: byName([
    lookup('Opportunity.Name', 'Opportunity Name', '006'),
    picklist('Opportunity.StageName', 'Stage', STAGES),
    column('Opportunity.Amount', 'Amount', 'currency'),
    column('Opportunity.CloseDate', 'Close Date', 'date'),
    column('Opportunity__hd.Amount__hst', 'Amount (Historical)', 'currency'),
    column('Opportunity__hd.CloseDate__hst', 'Close Date (Historical)', 'date'),
  ]),
  defaultColumns: ['Opportunity.Name', 'Opportunity.Amount'],
  dateColumn: 'Opportunity.CloseDate',
  rows: trendRows,
};

export const SAMPLE_TYPES = [opportunities, accounts, deliveries, trend];
