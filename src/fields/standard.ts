// Where the common relationships of Salesforce's standard objects lead. One that is not here is unknown, never guessed.

const byLowerCase = (table: Record<string, string>): Map<string, string> =>
  new Map(Object.entries(table).map(([name, object]) => [name.toLowerCase(), object]));

const SELF_NAMED =
  'Account Asset Campaign Case Contact Contract Lead Opportunity Order Pricebook2 Product2 Profile Quote RecordType UserRole';

/** By a lookup's name, or by its object and its name. */
const LOOKUPS = byLowerCase({
  ...Object.fromEntries(SELF_NAMED.split(' ').map((object) => [object, object])),
  Owner: 'User',
  CreatedBy: 'User',
  LastModifiedBy: 'User',
  'Account.Parent': 'Account',
  'Campaign.Parent': 'Campaign',
  'Case.Parent': 'Case',
  'CaseComment.Parent': 'Case',
  'Contact.ReportsTo': 'Contact',
  'User.Manager': 'User',
});

/** By the name of a child relationship, which is the same under each parent that has it. */
const CHILDREN = byLowerCase({
  Activities: 'Activity',
  Assets: 'Asset',
  CampaignMembers: 'CampaignMember',
  CaseComments: 'CaseComment',
  Cases: 'Case',
  ChildAccounts: 'Account',
  Contacts: 'Contact',
  Contracts: 'Contract',
  Events: 'Event',
  Opportunities: 'Opportunity',
  OpportunityContactRoles: 'OpportunityContactRole',
  OpportunityLineItems: 'OpportunityLineItem',
  OrderItems: 'OrderItem',
  Orders: 'Order',
  QuoteLineItems: 'QuoteLineItem',
  Quotes: 'Quote',
  Tasks: 'Task',
});

export function standardTarget(object: string | undefined, lookup: string): string | undefined {
  const name = lookup.toLowerCase();
  return LOOKUPS.get(name) ?? LOOKUPS.get(`${object?.toLowerCase()}.${name}`);
}

export const standardChild = (relationship: string): string | undefined => CHILDREN.get(relationship.toLowerCase());

/** The standard picklists that take their values from each standard value set. */
const VALUE_SETS = byLowerCase({
  AccountRating: 'Account.Rating Lead.Rating',
  AccountType: 'Account.Type',
  CampaignStatus: 'Campaign.Status',
  CampaignType: 'Campaign.Type',
  CaseOrigin: 'Case.Origin',
  CasePriority: 'Case.Priority',
  CaseReason: 'Case.Reason',
  CaseStatus: 'Case.Status',
  CaseType: 'Case.Type',
  Industry: 'Account.Industry Lead.Industry',
  LeadSource: 'Account.AccountSource Contact.LeadSource Lead.LeadSource Opportunity.LeadSource',
  LeadStatus: 'Lead.Status',
  OpportunityStage: 'Opportunity.StageName',
  OpportunityType: 'Opportunity.Type',
  TaskPriority: 'Task.Priority',
  TaskStatus: 'Task.Status',
});

export const fieldsOfValueSet = (name: string): string[] => VALUE_SETS.get(name.toLowerCase())?.split(' ') ?? [];
